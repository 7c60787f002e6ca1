package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/ergocert/ergocert/certificates/claims"
)

// kindRows has a problem of the folder data for each kind of system and of claim, with its chief claim and any settings.
var kindRows = [][]string{
	{"repeller", claims.RepellerDimension},
	{"digits-1-2", claims.RepellerDimension, "accuracy.width=1e-240"},
	{"logistic-entropy", claims.Entropy},
	{"lorenz-attractor", claims.AttractorDimension},
	{"lorenz-attractor", claims.AttractorDimension, "accuracy.width=1e-25"},
	{"logistic-noise", claims.Exponent},
	{"matsumoto-tsuda", claims.Exponent},
	{"matsumoto-tsuda", claims.Exponent, "r=4.365e-4"},
	{"matsumoto-tsuda", claims.Exponent, "r=4.365e-5"},
	{"plateau", claims.Exponent},
	{"plateau", claims.Exponent, "accuracy.width=1e-30"},
	{"gauss", claims.UnstableExponent},
	{"gauss", claims.UnstableExponent, "accuracy.width=1e-50"},
	{"alpha-fractions", claims.UnstableExponent},
	{"lueroth", claims.UnstableExponent},
	{"intermittent", claims.UnstableExponent},
	{"intermittent", claims.UnstableExponent, "alpha=3/4"},
	{"cusp", claims.UnstableExponent},
	{"logistic-4", claims.UnstableExponent},
	{"flat-top", claims.UnstableExponent},
	{"lanford-spectrum", "eigenvalue.2.re"},
	{"lanford-spectrum", "response.c.observable.x2", "accuracy.width=1e-50"},
}

func kinds(work string) error {
	ergocert, err := build(work)
	if err != nil {
		return err
	}
	header("problem in `data/`", "setting", "`certify`", "`verify`", "claim", "width")
	for i, row := range kindRows {
		name, claim, dir := row[0], row[1], filepath.Join(work, fmt.Sprint("kind-", i))
		arguments := []string{"certify", "data/" + name + ".toml", "--out", dir}
		for _, setting := range row[2:] {
			arguments = append(arguments, "--set", setting)
		}
		certify, err := ergocert.run(arguments...)
		if err != nil {
			return err
		}
		verify, err := ergocert.run("verify", dir)
		if err != nil {
			return err
		}
		width, err := widthOf(dir, claim)
		if err != nil {
			return err
		}
		fmt.Printf("| `%s` | %s | %.1f s, %.0f MB | %.1f s, %.0f MB | `%s` | %.1e |\n",
			name, strings.Join(row[2:], ", "), certify.wall, certify.megabytes, verify.wall, verify.megabytes, claim, width)
	}
	return nil
}
