// Package transfer is the operator that the stages' equations are about. It is a sum of terms, each the inverse φ of T on
// a piece, with a weight ω of its own:
//
//	Lg(t) = Σ ω(φ t)·g(φ t),   over the terms whose piece has t in its image.
//
// With ω = w = 1/|T′| on every piece, L carries densities forward. A piece without a term is a hole.
package transfer

import (
	"math"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

// Term is an inverse branch with its weight.
type Term struct {
	*dynamics.Piece
	Weight    *formula.Expr // ω ≥ 0, a formula in x
	MaxWeight float64       // at least sup ω; it may be +Inf
}

// Operator is L. Its terms are in the order of their pieces.
type Operator []Term

// OfDensities returns the operator that carries densities forward.
func OfDensities(system *dynamics.System) Operator {
	op := make(Operator, len(system.Pieces))
	for i, p := range system.Pieces {
		op[i] = Term{p, p.W, p.MaxW} // H1
	}
	return op
}

// Holding returns the term whose piece holds x, up to rounding, and false in a hole. It is for searches only.
func (op Operator) Holding(x float64) (Term, bool) {
	term := op[sort.Search(len(op)-1, func(i int) bool { return x < op[i].Hi.At.Hi })]
	return term, term.Hull().Contains(x)
}

// At approximates T_b⁻¹(t) and the weight there. It reports false if the term adds nothing at t.
func (term Term) At(t float64) (x, weight float64, ok bool) {
	if !term.ImageHull().Contains(t) {
		return 0, 0, false
	}
	x = term.InverseFloat(t)
	weight = term.Weight.Float(x, 0)
	return x, weight, weight > 0 && weight <= math.MaxFloat64
}

// Model returns Taylor models of φ on t, and of the weight there. It reports false where φ has none.
func (term Term) Model(t interval.Interval) (x, weight taylor.Model, ok bool) {
	if x = term.InverseModel(t.Lo, t.Hi); !x.IsFinite() {
		return x, x, false
	}
	return x, term.Weight.Taylor(x), true
}

// Range contains φ on t ∩ image, and the weight there. Where t may leave the image, the weight may also be 0.
func (term Term) Range(t interval.Interval) (x, weight interval.Interval) {
	x = term.Preimage(t)
	if weight = term.Enclose(term.Weight, x, dynamics.Unit); !weight.IsFinite() {
		weight = interval.Interval{Hi: term.MaxWeight}
	}
	if image := term.ImageCore(); t.Lo < image.Lo || t.Hi > image.Hi {
		weight = interval.Hull(weight, interval.Point(0))
	}
	return x, weight
}
