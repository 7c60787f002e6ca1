package main

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"github.com/ergocert/ergocert/certificates"
)

// The tent map with its peak at p has the exponent −p·log p − (1−p)·log(1−p), which rises up to p = 1/2.
func TestACoverHoldsBetweenItsValues(t *testing.T) {
	inReleasedSweep(t)
	stdout, _ := expect(t, proved, "sweep tent.toml --cover p=0.4:0.4001:3 --out cover")
	requireText(t, stdout, "3 certified, 0 failed, 0 pending")
	stdout, _ = expect(t, proved, "verify cover --json")
	var verdict struct {
		Claims map[string]certificates.Claim
		Runs   []struct{ From, To string }
	}
	must(t, json.Unmarshal([]byte(stdout), &verdict))
	exactLo, exactHi, err := verdict.Claims["lyapunov.unstable"].Rats()
	must(t, err)
	lo, _ := exactLo.Float64()
	hi, _ := exactHi.Float64()
	exponent := func(p float64) float64 { return -p*math.Log(p) - (1-p)*math.Log(1-p) }
	if !(lo <= exponent(0.4) && exponent(0.4001) <= hi && hi-lo < 0.01) || len(verdict.Runs) != 3 || verdict.Runs[0].To != "12001/30000" {
		t.Errorf("got %s", stdout)
	}

	must(t, os.Rename("cover/runs/0001", "aside"))
	stdout, _ = expect(t, notProved, "verify cover")
	requireText(t, stdout, "p takes every value from 0.4 to 0.4001", "Not covered:\n  p = 12001/30000 to 6001/15000",
		"holds for every value of p in its closed range, except the values of p that are not covered.")
	must(t, os.Rename("cover/runs/0002", "cover/runs/0001"))
	must(t, os.Rename("aside", "cover/runs/0002"))
	if stdout, stderr := expect(t, notProved, "verify cover"); stdout != "" {
		t.Error(stdout)
	} else {
		requireText(t, stderr, "sweep-value")
	}
}
