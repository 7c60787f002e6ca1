package mixing

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/dynamics"
)

// For a map with tails the verifier chooses the leaves, the groups and the iterates itself. No proof rests on this file.

const (
	leafCount, partCount = 1024, 24
	offset               = 0.381966 // keeps the ends off simple fractions, where cuts tend to lie
	longestGroup         = leafCount / 4
)

func evenEdges() []float64 {
	edges := []float64{0}
	for i := range leafCount {
		edges = append(edges, (float64(i+1)-offset)/leafCount)
	}
	return append(edges, 1)
}

func innerPoints(lo, hi float64) (points []float64) {
	for i := range partCount {
		points = append(points, lo+float64((float64(i)+offset)/partCount*(hi-lo)))
	}
	return points
}

// groups labels the leaves, so that B is least among the groupings whose A is not far above the least.
func groups(leaves []dynamics.Span, weights []weight) []int32 {
	least := 0.0
	for _, w := range weights {
		least = max(least, w.sup.Float()+w.variation.Float())
	}
	limit := float64(1.3*least) + 0.01
	if least < 1 {
		limit = min(limit, least+float64((1-least)/4))
	}
	best, start := make([]float64, len(leaves)+1), make([]int, len(leaves)+1)
	for end := 1; end <= len(leaves); end++ {
		best[end], start[end] = math.Inf(1), end-1
		var sup, variation float64
		for first := end - 1; first >= max(end-longestGroup, 0); first-- {
			if sup, variation = max(sup, weights[first].sup.Float()), variation+weights[first].variation.Float(); !(sup+variation <= limit) {
				break
			}
			if b := max(best[first], variation/(leaves[end-1].Hi-leaves[first].Lo)); b < best[end] {
				best[end], start[end] = b, first
			}
		}
	}
	labels := make([]int32, len(leaves))
	for end := len(leaves); end > 0; end = start[end] {
		for i := start[end]; i < end; i++ {
			labels[i] = int32(end)
		}
	}
	return labels
}

// nextIterate returns the iterate to try after these, and whether that is worth it.
func nextIterate(all []Inequality) (r int, again bool) {
	last := all[len(all)-1]
	return last.Iterate + max(last.Iterate/3, 1), last.Iterate < 24 && last.A.IsFinite() && !last.A.Below(0.1) && bestIterate(all)+2 >= len(all)
}

// bestIterate returns the place of the inequality that promises the least errors; the last if none has A < 1.
func bestIterate(all []Inequality) int {
	best, least := len(all)-1, math.Inf(1)
	for i, q := range all {
		if cost := float64(q.Variation().Float()/32) - float64(q.Iterate)/q.A.Point().Log().Mid; q.A.Below(1) && cost < least {
			best, least = i, cost
		}
	}
	return best
}

// flattest returns about the place at which the weight is greatest, to two decimals.
func flattest(leaves []dynamics.Span, weights []weight) float64 {
	worst := 0
	for i, w := range weights {
		if w.sup.Float() > weights[worst].sup.Float() {
			worst = i
		}
	}
	return math.Round(100*leaves[worst].Mid()) / 100
}
