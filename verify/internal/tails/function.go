package tails

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// function is a function of x. Its parts, and the tails of its terms, tile [0,1].
type function struct {
	parts   mean.Function // in order
	terms   []term        // tail by tail
	byPiece map[*dynamics.Piece]mean.Function
}

// term is one of the terms A(u)·B(n)·C(θ) whose sum a function is on a tail.
type term struct {
	*Tail
	product
	c mean.Function // C, split at its kinks and jumps
}

func (t *Tail) term(ctx context.Context, p product) term {
	return term{t, p, t.Outer.Parts(ctx, p[ofPhase])}
}

// on returns the terms on a tail.
func (phi function) on(t *Tail) []term {
	return slices.DeleteFunc(slices.Clone(phi.terms), func(other term) bool { return other.Tail != t })
}

// expansion returns log|T′|. On a tail that is log|H′| − log|Step| + log|U′|.
func (m *Map) expansion(ctx context.Context) function {
	phi := function{parts: mean.Expansion(m.System)}
	for _, t := range m.Tails {
		phi.terms = append(phi.terms,
			t.term(ctx, only(ofDistance, t.H.DX().LogAbs())),
			t.term(ctx, only(ofDigit, formula.Apply(formula.OpNeg, t.Step.LogAbs()))),
			t.term(ctx, only(ofPhase, t.outer.DX().WithoutStairs().LogAbs())))
	}
	return phi
}

// A form says how a function is held on a tail where its formula has no digit.
type form bool

const asParts, asTerms form = false, true

// observable returns an observable of x alone as a function.
func (m *Map) observable(ctx context.Context, o problem.Observable, held form) (function, error) {
	phi := function{byPiece: map[*dynamics.Piece]mean.Function{}}
	for _, p := range m.System.Pieces {
		alone := dynamics.System{Frame: m.System.Frame, Pieces: []*dynamics.Piece{p}}
		phi.byPiece[p] = alone.Parts(ctx, o.On(p.Branch).WithoutStairs())
		phi.parts = append(phi.parts, phi.byPiece[p]...)
	}
	for _, t := range m.Tails {
		if err := phi.addTail(ctx, t, o.On(t.Branch).WithoutStairs(), held); err != nil {
			return phi, fmt.Errorf("for x in %s: %w", t.Place(t.Hull()), err)
		}
	}
	return phi, nil
}

// addTail adds a formula on a tail.
func (phi *function) addTail(ctx context.Context, t *Tail, e *formula.Expr, held form) error {
	parts, err := t.inDigit(effort.Allow(ctx, effort.ForMap), e)
	if err != nil {
		return err
	}
	if held == asParts && !slices.ContainsFunc(parts, func(p dynamics.Part) bool { return p.Formula.HasY() }) {
		before := sort.Search(len(phi.parts), func(i int) bool { return phi.parts[i].Hull().Mid() > t.Core().Mid() })
		phi.parts = slices.Insert(phi.parts, before, parts...)
		return nil
	}
	if len(parts) != 1 {
		return errors.New("the function has a kink or a jump in x among the branches that pile up, which is allowed only in a mean, " +
			"and only without the digit")
	}
	products, err := t.separate(t.local(parts[0].Formula), new(16*maxProducts))
	for _, p := range products {
		phi.terms = append(phi.terms, t.term(ctx, p))
	}
	return err
}

// modelOf returns a model of a function at x. It holds wherever x lies in the union of the segments.
func modelOf(phi mean.Function, x taylor.Model) taylor.Model {
	for _, p := range phi {
		if len(phi) == 1 || p.Core().Holds(dynamics.SpanOf(x.Range())) {
			return p.Formula.Taylor(x)
		}
	}
	return taylor.Constant(ball.Undefined())
}

// valuesOf contains those of a function, where x meets its segments.
func valuesOf(phi mean.Function, x dynamics.Span) ball.Ball {
	hull, first := ball.Undefined(), true
	for _, p := range phi {
		if _, meets := p.Clip(x); meets && first {
			hull, first = p.Enclose(p.Formula, x, ball.Ball{}), false
		} else if meets {
			hull = ball.Hull(hull, p.Enclose(p.Formula, x, ball.Ball{}))
		}
	}
	return hull
}
