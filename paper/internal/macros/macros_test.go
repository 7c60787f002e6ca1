package macros

import (
	"regexp"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/paper/internal/claim"
)

func add(t *testing.T, file *File, name, lo, hi string) {
	t.Helper()
	c, err := claim.New(name, certificates.Claim{Lo: lo, Hi: hi})
	if err != nil {
		t.Fatal(err)
	}
	file.Claim(c)
}

func TestMacrosKeepEveryDigit(t *testing.T) {
	var file File
	add(t, &file, "density.l1_error", "0", "0.0000000000123")
	add(t, &file, "cells.count", "351198", "351198")
	add(t, &file, "lyapunov.stable", "-2.0000000000000000001", "-1.8999999999999999999")
	add(t, &file, "dimension", "1.2373623413899879143916611043", "1.2373623413899879143916611084")
	add(t, &file, "dimension.lyapunov", "2", "2")
	add(t, &file, "correlation.x2.10", "-2e-12", "3e-12")
	file.Withheld("mixing.rate")
	file.Withheld("\n\\input{x}")
	for _, want := range []string{
		`\newcommand{\ErgoDensityLOneError}{\ensuremath{1.23\times10^{-11}}}`,
		`\newcommand{\ErgoCellsCount}{\ensuremath{351198}}`,
		`\newcommand{\ErgoLyapunovStableLo}{\ensuremath{-2.0000000000000000001}}`,
		`\newcommand{\ErgoLyapunovStableHi}{\ensuremath{-1.8999999999999999999}}`,
		`\newcommand{\ErgoLyapunovStableWidth}{\ensuremath{0.11}}`,
		`\newcommand{\ErgoDimension}{\ensuremath{1.23736\ErgoBreak 23413\ErgoBreak 89987\ErgoBreak 91439\ErgoBreak 16611\ErgoBreak 0[43,\allowbreak\,84]}}`,
		`\newcommand{\ErgoDimensionLyapunovHi}{\ensuremath{2}}`,
		`\newcommand{\ErgoCorrelationxTwoLagOneZeroLo}{\ensuremath{-2\times10^{-12}}}`,
		"% mixing.rate is not claimed, so there is no \\ErgoMixingRate.\n\n% A line may break inside a long number.",
	} {
		if !strings.Contains(string(file.Bytes()), want+"\n") {
			t.Errorf("no %s in\n%s", want, file.Bytes())
		}
	}
}

func TestNamesCannotCollide(t *testing.T) {
	// Every name of x and up to two of these parts, which imitate the words of the spelling.
	parts := []string{"", "a", "A", "2", "Two", "two", "_", "Bar", "Cap", "Capa", "Lo", "Hi", "Width", "L", "o", "Lag"}
	names := map[string]bool{}
	for _, a := range parts {
		for _, b := range parts {
			names["x"+a+b] = true
		}
	}
	var file File
	count := 0
	for name := range names {
		for _, claimName := range []string{claims.Observable(name), claims.Variance(name), claims.Correlation(name, 2), claims.Correlation(name, 22),
			claims.Pressure(name), claims.Response(name, claims.Exponent), claims.Response(name, claims.UnstableExponent), claims.Response("x", claims.Observable(name))} {
			add(t, &file, claimName, "0", "1")
			count += 4
		}
	}
	for _, entry := range claims.All() {
		if strings.ToLower(entry.Name) == entry.Name {
			add(t, &file, entry.Name, "0", "1")
			if count++; entry.Kind == claims.Enclosure {
				count += 3
			}
		}
	}
	defined := map[string]bool{}
	for _, macro := range regexp.MustCompile(`newcommand\{\\[A-Za-z]+\}`).FindAllString(string(file.Bytes()), -1) {
		defined[macro] = true
	}
	if len(defined) != count {
		t.Errorf("there are %d distinct macros of letters, not %d", len(defined), count)
	}
}

func TestRefusesNamesThatAreNotText(t *testing.T) {
	if _, err := claim.New("observable.a\n\\input{x}", certificates.Claim{Lo: "0", Hi: "1"}); err == nil {
		t.Error("a name with LaTeX in it was accepted")
	}
}
