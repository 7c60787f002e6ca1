package main

import (
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
)

// lanfordProblem is data/lanford-variance.toml without its correlations.
const lanfordProblem = `[[branch]]
domain = ["0", "1"]
T = "2*x + x*(1 - x)/2 mod 1"

[observables]
x2 = "x^2"

[statistics]
variance = ["x2"]
`

func lorenzDigits(work string) error {
	return digits(work, "lorenz-dimension.toml", "data/lorenz-dimension.toml", claims.Dimension, "1e-18", "1e-30", "1e-42")
}

func lanfordDigits(work string) error {
	problem := filepath.Join(work, "lanford.toml")
	if err := os.WriteFile(problem, []byte(lanfordProblem), 0o600); err != nil {
		return err
	}
	return digits(work, "Lanford's map, x² and its variance", problem, claims.Variance("x2"), "1e-35", "1e-70", "1e-135")
}

// digits certifies and verifies a problem at each accuracy, or at those of the flag, and gives the width of one claim.
func digits(work, title, problem, claim string, accuracies ...string) error {
	ergocert, err := build(work)
	if err != nil {
		return err
	}
	if *chosenAccuracies != "" {
		accuracies = strings.Split(*chosenAccuracies, ",")
	}
	header(title, "time", "processor time", "peak memory")
	var widths []string
	for _, accuracy := range accuracies {
		dir := filepath.Join(work, filepath.Base(problem)+accuracy)
		if _, err := ergocert.row("certify, "+accuracy, append(search(problem, dir), "--set", "accuracy.density="+accuracy)...); err != nil {
			return err
		}
		if _, err := ergocert.row("verify, "+accuracy, "verify", dir); err != nil {
			return err
		}
		width, err := widthOf(dir, claim)
		if err != nil {
			return err
		}
		widths = append(widths, fmt.Sprintf("%.1e at %s", width, accuracy))
	}
	fmt.Printf("\nThe width of `%s` is %s.\n", claim, strings.Join(widths, ", "))
	return nil
}

func widthOf(dir, claim string) (float64, error) {
	run, err := certificates.Open(dir)
	if err != nil {
		return 0, err
	}
	defer run.Close()
	certificate, found := run.Certificate(certificates.Dimension)
	if !found {
		return 0, fmt.Errorf("the run in %s is not finished", dir)
	}
	lo, hi, err := certificate.Claims[claim].Rats()
	if err != nil {
		return 0, fmt.Errorf("%s: %w", claim, err)
	}
	width, _ := new(big.Rat).Sub(hi, lo).Float64()
	return width, nil
}
