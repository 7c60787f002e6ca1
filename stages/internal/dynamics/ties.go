package dynamics

import (
	"errors"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/stages/internal/problem"
)

// This file words the refusals for a tie that exact numbers do not decide.

func (p *Piece) undecidedTie(tie string, x float64, advice string) *HypothesisError {
	return &HypothesisError{"undecided tie", fmt.Sprintf("%s %s, but not provably equal to it", tie, p.Near(x)), advice}
}

// undecidedSwitch is the error for an end at which the argument of a switch cannot be placed against a level.
func (p *Piece) undecidedSwitch(x float64) error {
	return p.undecidedTie("the argument of abs, sign, floor, min or max is within rounding of a level at which it switches", x,
		"Give each case its own [[branch]], without that function")
}

// endTie is an undecided tie between the image of an end and an end of the interval.
type endTie struct {
	*HypothesisError
	branch int // from 0
	end    End
}

// undecidedEnd is the error for an end whose image cannot be placed against the ends of the interval.
func (p *Piece) undecidedEnd(end End) error {
	if end.Image.Enclosure().Width() > 1e-9 {
		return &HypothesisError{"the image of an end is not known well enough",
			fmt.Sprintf("T %s varies by too much of the interval, or may cross one of its ends", p.Near(end.At.Mid())),
			"Narrow the ranges of the parameters"}
	}
	const advice = "Change T so that its value there lies inside the interval, if only by 1e-9 of its length"
	return &endTie{p.undecidedTie("T is within rounding of an end of the interval", end.At.Mid(), advice), p.Branch - 1, end}
}

// advised is the error with a way to write the same map that decides the tie, if one is found to.
func (tie *endTie) advised(p *problem.Problem, pieces pieceMaker) error {
	branch := p.Branches[tie.branch]
	upper := tie.end.At == exactEnd(branch.Hi).At
	if !upper && tie.end.At != exactEnd(branch.Lo).At {
		tie.Advice = "End a branch there, and write T on each side without abs, sign, floor, min or max"
		return tie.HypothesisError
	}
	pinned, formula, err := p.Pinned(tie.branch, upper, int(math.Round(tie.end.Image.Enclosure().Mid())))
	if err == nil {
		_, err = pieces(pinned)
	}
	if next, ok := errors.AsType[*endTie](err); err == nil || ok && (next.branch != tie.branch || next.end.At != tie.end.At) {
		tie.Advice = fmt.Sprintf("If it is equal, write T = %q: the added term is then 0, and makes the tie plain", formula)
	}
	return tie.HypothesisError
}
