package verify_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// halves is a map with 32 pieces of slope 16, which keeps Lebesgue measure. A piece in the left half goes onto the half
// that starts at left, and one in the right half onto that which starts at right. With a leak, the first and the last piece
// are moved by so much towards the other half.
func halves(left, right, leak string) (problem string) {
	for i := range 32 {
		start := map[bool]string{true: left, false: right}[i < 16]
		start += map[int]string{0: " + " + leak, 31: " - " + leak}[i]
		problem += fmt.Sprintf("[[branch]]\ndomain = ['%d/32', '%d/32']\nT = '%s + 16*(x - %[1]d/32)'\n", i, i+1, start)
	}
	return problem
}

var (
	swapped = halves("1/2", "0", "0")
	apart   = halves("0", "1/2", "0")
)

// tiling returns the columns of a table whose intervals have these edges, each in a group of its own.
func tiling(edges []float64) []certificates.Column {
	groups := make([]int32, len(edges)-1)
	for i := range groups {
		groups[i] = int32(i)
	}
	return []certificates.Column{{Name: "group", Int32: groups}, {Name: "lo", Float64: slices.Clone(edges[:len(groups)])}, {Name: "hi", Float64: slices.Clone(edges[1:])}}
}

func evenEdges(cells int) (edges []float64) {
	for i := range cells + 1 {
		edges = append(edges, float64(i)/float64(cells))
	}
	return edges
}

// byMixing is a run with the uniform density and wide claims, and a coarse matrix.
func byMixing(t *testing.T, problem string, cells, powers int64) *forge.Run {
	run := handMade(2, problem)
	run.Certificates[certificates.Measure].Settings = map[string]int64{"coarse_cells": cells, "powers": powers}
	run.Table(t, certificates.Measure, "partition").Columns = append(tiling(evenEdges(11)), certificates.Column{Name: "iterate", Int32: slices.Repeat([]int32{1}, 11)})
	return run
}

// byResolvent is byMixing with a mesh in place of the matrix.
func byResolvent(t *testing.T, problem string, edges []float64) *forge.Run {
	run := byMixing(t, problem, 0, 0)
	measure := run.Certificates[certificates.Measure]
	delete(measure.Claims, "mixing.rate")
	measure.Settings, measure.Withheld = map[string]int64{}, map[string]string{"mixing.rate": "no"}
	run.Tables[certificates.Measure] = append(run.Tables[certificates.Measure], certificates.Table{Name: "resolvent", Columns: tiling(edges)})
	return run
}

func TestAPeriodicMapIsOnlyCalledErgodic(t *testing.T) {
	result, err := verify.Run(t.Context(), byResolvent(t, swapped, evenEdges(64)).Write(t))
	if err != nil {
		t.Fatal(err)
	}
	said := strings.Join(result.Hypotheses, "\n")
	if _, claimed := result.Claims["mixing.rate"]; claimed || result.Withheld["mixing.rate"] != "no" || strings.Contains(said, "mixing") || !strings.Contains(said, "ergodic") {
		t.Errorf("got %+v", result)
	}
}

// On a grid of odd size one cell lies in both halves, so that the matrix does mix.
func TestAPeriodicMapHasNoRate(t *testing.T) {
	for _, cells := range []int64{3, 64, 65} {
		run := byResolvent(t, swapped, evenEdges(64))
		measure := run.Certificates[certificates.Measure]
		measure.Claims["mixing.rate"] = certificates.Claim{Lo: "0", Hi: "0.99999"}
		requireVerdict(t, run, "unknown", "claim mixing.rate")
		measure.Withheld, measure.Settings = nil, map[string]int64{"coarse_cells": cells, "powers": 1024}
		requireVerdict(t, run, "mixing", "")
	}
}

// A cell across ½ joins the two components in the matrix, as weakly as one likes.
func TestTwoComponentsNeverPass(t *testing.T) {
	for _, cells := range []int64{1, 3, 64, 65, 127} {
		requireVerdict(t, byMixing(t, apart, cells, 1024), "mixing", "")
	}
	for _, reach := range []float64{0, 1e-2, 1e-4, 1e-8, 1e-12, 0x1p-53} {
		shifted, across := evenEdges(64), slices.Replace(evenEdges(64), 32, 33, 0.5-reach, 0.5+reach)
		shifted[32] += reach
		for _, edges := range [][]float64{shifted, slices.Compact(across)} {
			requireVerdict(t, byResolvent(t, apart, edges), "resolvent", "only one invariant density")
		}
	}
}

// All but a short piece round a fixed point has slope 16 or more.
func TestASinkNeverPasses(t *testing.T) {
	for _, slope := range []string{"1/2", "1 - 1e-9", "1"} {
		problem := strings.Replace(halves("0", "1/2", "1/4"), "['0/32', '1/32']",
			fmt.Sprintf("['0', '1e-9']\nT = '(%s)*x'\n[[branch]]\ndomain = ['1e-9', '1/32']", slope), 1)
		for _, run := range []*forge.Run{byMixing(t, problem, 512, 16), byResolvent(t, problem, evenEdges(64))} {
			requireVerdict(t, run, "lasota-yorke", "")
			// A higher iterate, with a leaf inside the sink's piece, does no better.
			second := append(tiling(slices.Insert(evenEdges(11), 1, 1e-10)), certificates.Column{Name: "iterate", Int32: slices.Repeat([]int32{2}, 12)})
			columns := run.Table(t, certificates.Measure, "partition").Columns
			for i, c := range second {
				columns[i].Int32, columns[i].Float64 = append(columns[i].Int32, c.Int32...), append(columns[i].Float64, c.Float64...)
			}
			requireVerdict(t, run, "lasota-yorke", "iterate 2")
		}
	}
}

// The halves have equal masses by symmetry, and exchange a share of about 1e-4 in a step. So a density that gives them
// 0.6 and 0.4 is at least 0.2 from the true one, while its residual is far smaller.
func TestASlowLeakAmplifiesTheResidual(t *testing.T) {
	for _, c := range [][3]string{{"density.residual", "1e-3", ""}, {"density.l1_error", "0.199", "density.l1_error"}, {"density.l1_error", "10", ""}} {
		run := byResolvent(t, halves("0", "1/2", "1/1024"), evenEdges(1024))
		run.Table(t, certificates.Measure, "density").Columns = append(tiling(evenEdges(2))[1:], certificates.Column{Name: "c0", Float64: []float64{1.2, 0.8}})
		groups := run.Ints(t, certificates.Measure, "resolvent", "group")
		for i := range groups {
			groups[i] /= 16
		}
		run.Certificates[certificates.Measure].Claims[c[0]] = certificates.Claim{Lo: "0", Hi: c[1]}
		requireVerdict(t, run, c[2], "")
	}
}

// Here B/(1 − A) is 22/3, and a test point whose image is no edge leaves a large residual.
func TestACoarseMeshIsHalved(t *testing.T) {
	requireVerdict(t, byResolvent(t, swapped, evenEdges(5)), "", "")
	requireVerdict(t, byResolvent(t, swapped, evenEdges(3)), "resolvent-spacing", "closer than")
}

func TestForgedMeshes(t *testing.T) {
	const measure = certificates.Measure
	for check, edit := range map[string]func(*forge.Run){
		"resolvent-mesh":    func(run *forge.Run) { run.DeleteRow(t, measure, "resolvent", 20) },
		"resolvent-spacing": func(run *forge.Run) { clear(run.Ints(t, measure, "resolvent", "group")[40:]) },
		"column":            func(run *forge.Run) { run.Table(t, measure, "resolvent").Columns[0].Name = "other" },
		"table-size":        func(run *forge.Run) { run.Table(t, measure, "resolvent").Columns = tiling(evenEdges(1<<18 + 1)) },
		"resolvent-size": func(run *forge.Run) {
			run.Problem = []byte("name = 'many'\n" + strings.Replace(octal, "8*x", "33*x", 1))
			run.Table(t, measure, "resolvent").Columns = tiling(evenEdges(1 << 18))
		},
		"unknown": func(run *forge.Run) { // format 1 has no such table
			tables := run.Tables[measure]
			*run = *handMade(1, octal)
			run.Tables[measure] = append(run.Tables[measure], tables[len(tables)-1])
		},
	} {
		run := byResolvent(t, swapped, evenEdges(64))
		edit(run)
		requireVerdict(t, run, check, "")
	}
}
