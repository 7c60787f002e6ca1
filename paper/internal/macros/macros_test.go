package macros

import (
	"regexp"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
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

func TestMacrosAreRoundedOutward(t *testing.T) {
	var file File
	add(t, &file, "density.l1_error", "0", "0.0000000000123")
	add(t, &file, "cells.count", "351198", "351198")
	add(t, &file, "lyapunov.stable", "-2.00000000000000000000000001", "-1.89999999999999999999999999")
	for _, want := range []string{
		`\newcommand{\ErgoDensityLOneError}{\ensuremath{1.23\times10^{-11}}}`,
		`\newcommand{\ErgoCellsCount}{\ensuremath{351198}}`,
		`\newcommand{\ErgoLyapunovStableLo}{\ensuremath{-2.0000000000000000001}}`,
		`\newcommand{\ErgoLyapunovStableHi}{\ensuremath{-1.8999999999999999999}}`,
		`\newcommand{\ErgoLyapunovStableWidth}{\ensuremath{0.11}}`,
	} {
		if !strings.Contains(string(file.Bytes()), want+"\n") {
			t.Errorf("no %s in\n%s", want, file.Bytes())
		}
	}
}

func TestNamesCannotCollide(t *testing.T) {
	// Every name of up to three of these parts, which imitate the words of the spelling.
	parts := []string{"", "a", "A", "2", "Two", "two", "_", "Bar", "Cap", "Capa", "Lo", "Hi", "Width", "L", "o"}
	names := map[string]bool{}
	for _, a := range parts[1:] {
		for _, b := range parts {
			for _, c := range parts {
				names[a+b+c] = true
			}
		}
	}
	var file File
	for name := range names {
		add(t, &file, claim.ObservablePrefix+name, "0", "1")
	}
	defined := map[string]bool{}
	for _, macro := range regexp.MustCompile(`newcommand\{\\[A-Za-z]+\}`).FindAllString(string(file.Bytes()), -1) {
		defined[macro] = true
	}
	if len(defined) != 4*len(names) {
		t.Errorf("%d observables have %d distinct macros of letters, not four each", len(names), len(defined))
	}
}

func TestRefusesNamesThatAreNotText(t *testing.T) {
	if _, err := claim.New("observable.a\n\\input{x}", certificates.Claim{Lo: "0", Hi: "1"}); err == nil {
		t.Error("a name with LaTeX in it was accepted")
	}
}
