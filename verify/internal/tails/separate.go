package tails

import (
	"errors"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// maxProducts limits the products of one function.
const maxProducts = 64

// product is A(u)·B(n)·C(θ).
type product [3]*formula.Expr

// The places of the factors in a product.
const (
	ofDistance = iota
	ofDigit
	ofPhase
)

// only returns the product with one factor.
func only(place int, factor *formula.Expr) product {
	p := product{one, one, one}
	p[place] = factor
	return p
}

// each returns the product of the images of the factors, for a function that takes 1 to 1.
func (p product) each(image func(*formula.Expr) *formula.Expr) product {
	for i, factor := range p {
		if factor != one {
			p[i] = image(factor)
		}
	}
	return p
}

func (p product) times(q product) product {
	for i := range p {
		p[i] = formula.Mul(p[i], q[i])
	}
	return p
}

func times(first, second []product) (all []product) {
	for _, p := range first {
		for _, q := range second {
			all = append(all, p.times(q))
		}
	}
	return all
}

func negated(all []product) []product {
	return times(all, []product{only(ofDigit, formula.Constant(exact.Int(-1)))})
}

var errInseparable = errors.New("where the branches pile up, the function must be a sum of at most 64 products, whose factors each hold " +
	"only x, only the digit, or only T; or the logarithm, or a power, of one such product")

// separate returns products whose sum is e, a formula in u and n, wherever all their factors are defined.
func (t *Tail) separate(e *formula.Expr, calls *int) (all []product, err error) {
	if *calls--; *calls < 0 {
		return nil, errInseparable
	}
	switch {
	case !e.HasY():
		return []product{only(ofDistance, e)}, nil
	case !e.HasX():
		return []product{only(ofDigit, e.At(nil, formula.X()))}, nil
	case t.slope != nil && formula.Same(e, t.slope):
		side := formula.Constant(exact.Int(int64(t.Side)))
		return []product{{t.H.DX(), formula.Div(side, t.Step), t.outer.DX().WithoutStairs()}}, nil
	}
	if c := t.inPhase(e, func(*formula.Expr) {}); c != nil {
		return []product{only(ofPhase, c)}, nil
	}
	_, a, b := e.Last()
	first, err := t.separate(a, calls)
	if err != nil {
		return nil, err
	}
	second, err := t.separate(b, calls)
	if err != nil {
		return nil, err
	}
	if all = combine(e, first, second); len(all) == 0 || len(all) > maxProducts {
		return nil, errInseparable
	}
	return all, nil
}

// combine applies the last operation of e to two sums of products. It returns none if it has no rule.
func combine(e *formula.Expr, first, second []product) (all []product) {
	op, _, b := e.Last()
	apply := func(factor *formula.Expr) *formula.Expr { return e.On(factor, b) }
	power, whole := e.Exponent().SmallInt()
	switch {
	case op == formula.OpAdd:
		return slices.Concat(first, second)
	case op == formula.OpSub:
		return slices.Concat(first, negated(second))
	case op == formula.OpNeg:
		return negated(first)
	case op == formula.OpMul:
		return times(first, second)
	case op == formula.OpDiv && len(second) == 1:
		return times(first, []product{second[0].each(func(factor *formula.Expr) *formula.Expr { return formula.Div(one, factor) })})
	case (op == formula.OpAbs || op == formula.OpSign || op == formula.OpPow) && len(first) == 1:
		return []product{first[0].each(apply)}
	case op == formula.OpPow && whole && power > 0:
		for all = first; power > 1 && len(all) <= maxProducts; power-- {
			all = times(all, first)
		}
	case op == formula.OpLog && len(first) == 1:
		for place, factor := range first[0] {
			if factor != one {
				all = append(all, only(place, logarithm(factor)))
			}
		}
	case op == formula.OpExp:
		whole := only(ofDistance, one)
		for _, p := range first {
			place, factor, found := p.alone()
			if !found {
				return nil
			}
			whole = whole.times(only(place, apply(factor)))
		}
		return []product{whole}
	}
	return all
}

// logarithm returns log e. That of a size is taken factor by factor, since the product may be too large for floats.
func logarithm(e *formula.Expr) *formula.Expr {
	if op, _, _ := e.Last(); op == formula.OpAbs {
		return e.LogAbs()
	}
	return formula.Apply(formula.OpLog, e)
}

// alone returns a product as one factor, if at most one of them varies.
func (p product) alone() (place int, whole *formula.Expr, found bool) {
	place = max(slices.IndexFunc(p[:], (*formula.Expr).HasX), 0)
	return place, formula.Mul(formula.Mul(p[0], p[1]), p[2]), !slices.ContainsFunc(p[place+1:], (*formula.Expr).HasX)
}
