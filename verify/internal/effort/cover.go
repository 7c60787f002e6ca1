// Package effort holds the tolerances, retries and guesses of the verifier's core. An auditor need not read it: it is
// given copies of numbers and immutable formulas, it returns answers to "halve this again?" and guesses, and each proof
// is right whatever it returns. A slip here can make the verifier slow, or make it refuse a true claim.
package effort

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Allowance is how long proofs by subdivision may go on before they give up, in steps of formulas.
type Allowance struct {
	ctx  context.Context
	left int
}

// The allowances for all the hypotheses of a map, and for one formula of an observable.
const (
	ForMap     = 1 << 27
	ForFormula = 1 << 22
)

// failureCost is the factor by which a failed test, which has tried germs, may cost more than one that passes.
const failureCost = 256

// Allow returns an allowance, which also spends from the work budget of ctx.
func Allow(ctx context.Context, steps int) *Allowance { return &Allowance{ctx, steps} }

// Context returns the context whose work budget the allowance spends from.
func (a *Allowance) Context() context.Context { return a.ctx }

func (a *Allowance) spend(steps, operations int) bool {
	a.left -= steps
	return work.Spend(a.ctx, operations) == nil && a.left >= 0
}

// Balls reports whether e may be evaluated on so many more balls.
func (a *Allowance) Balls(e *formula.Expr, count int) bool {
	return a.spend(count*e.Size(), count*(e.Cost()+50))
}

// Germs reports whether so many more germs of e may be tried.
func (a *Allowance) Germs(e *formula.Expr, count int) bool {
	return a.spend(count*failureCost*e.Size(), count*work.GermStep*e.Size())
}

// Comparison reports whether one more pair of boxes, or of exact numbers, may be compared.
func (a *Allowance) Comparison(exactly bool) bool {
	if exactly {
		return a.spend(failureCost, work.GermStep)
	}
	return a.spend(1, 30)
}

// GermsOfASign is what a failed proof of e ≥ 0 has tried, beside its first germ.
const GermsOfASign = 7

// TooNarrow reports whether a box is no longer worth halving.
func TooNarrow(width float64) bool { return width < 0x1p-64 }

// HalveInY chooses y if it is the longer side by far, or if it alone is to blame for a failure.
func HalveInY(width, height float64, holdsOnALine func() bool) bool {
	return height > width && (height > 0x1p20*width || holdsOnALine())
}

// Sharpening steers the lowering of a bound on |e|: each box whose bound is well above all the values seen is halved.
type Sharpening struct {
	e         *formula.Expr
	allowance *Allowance
	round     int
	attained  float64
}

// Sharpen starts to steer the bound on |e|.
func Sharpen(e *formula.Expr, a *Allowance) *Sharpening { return &Sharpening{e: e, allowance: a} }

// Again reports whether to go through the open boxes once more.
func (s *Sharpening) Again(open int) bool {
	s.round++
	return s.round <= 32 && 0 < open && open <= 1024 && s.allowance.left > ForMap/2 && s.allowance.Balls(s.e, 2*open)
}

// Sample looks at the value at a point.
func (s *Sharpening) Sample(x, y float64) {
	if value := s.e.Ball(ball.Exact(x), ball.Exact(y)); value.IsFinite() {
		s.attained = max(s.attained, value.Mig().Float())
	}
}

// Loose reports whether a box with this bound should be halved.
func (s *Sharpening) Loose(bound ball.Upper) bool {
	return bound.Float() > s.attained+float64(min(s.attained, math.Abs(1-s.attained))/256)
}

// InY reports whether this round halves y.
func (s *Sharpening) InY() bool { return s.e.HasY() && (s.round%2 == 0 || !s.e.HasX()) }

// EncloseDepth is how often an interval is halved where no enclosure is finite.
const EncloseDepth = 4

// Tame reports whether an enclosure is finite and not far larger than the known limits, which would otherwise serve better.
func Tame(values, limits ball.Ball) bool { return values.Mag().AtMost(max(limits.Mag().Float(), 1)) }

// LeastReach is the reach of a germ on an interval that is no more than its anchor.
const LeastReach = 0x1p-200

// LimitReaches are the reaches of the germs that are tried for a limit.
func LimitReaches() []float64 { return []float64{0x1p-10, 0x1p-30, 0x1p-50, 0x1p-70, 0x1p-90} }

// NearEnd reports whether an interval is so near an end that a germ may improve on a finite enclosure.
func NearEnd(gap, width float64) bool { return gap <= float64(0.75*width)+0x1p-48 }
