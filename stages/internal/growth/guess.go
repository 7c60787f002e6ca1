package growth

import (
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

// Guess is what Run has found of a claim, as the start of a search with more digits.
type Guess struct {
	Claim    string
	Place    int // among the growth rates that the problem asks for
	Laps     *dynamics.System
	S, Rate  float64
	Root     bool              // s is to be corrected, and not the rate
	Operator transfer.Operator // for S, and divided by Rate
	// Tilt is the derivative of the logarithm of a weight of Operator: in s for a root, and otherwise in log Rate.
	Tilt func(transfer.Term) *formula.Expr
}

// Guesses returns one for each claim that rests on one operator, and has an eigenfunction. The problem must have no ranges.
func Guesses(in *stage.Input) (guesses []Guess, err error) {
	table := in.Draft.Table(ratesTable)
	if table == nil {
		return nil, nil
	}
	s := &search{in: in, asked: in.Problem.Questions().Growth()}
	if err := s.findLaps(); err != nil {
		return nil, err
	}
	places, exponents, rates := table.Columns[0].Int32, table.Columns[1].Float64, table.Columns[2].Float64
	for place, claim := range s.asked {
		q, row := s.quantity(claim), slices.Index(places, int32(place))
		if row >= 0 && len(q.weights) == 1 && !(q.counts && exponents[row] == 0 && rates[row] == 1) {
			guess := q.guess(exponents[row], rates[row])
			guess.Claim, guess.Place, guess.Laps = claim, place, s.laps
			guesses = append(guesses, guess)
		}
	}
	return guesses, nil
}

func (q *quantity) guess(s, rate float64) Guess {
	g := Guess{S: s, Rate: rate, Root: q.root, Tilt: func(transfer.Term) *formula.Expr { return formula.Constant(exact.Int(-1)) }}
	if q.root {
		g.Rate, g.Tilt = 1, func(term transfer.Term) *formula.Expr { return formula.Log(q.weights[0](term.Piece, exact.Int(1))) }
	}
	g.Operator = q.operator(q.weights[0], s)
	if q.segments != nil { // a term for each, so that every weight is smooth
		g.Operator = nil
		for _, segment := range q.segments {
			if !segment.Flat {
				weight := formula.Exp(formula.Sub(segment.Formula, formula.Constant(exact.FromFloat(s))))
				g.Operator = append(g.Operator, transfer.Term{Piece: segment.Piece, Weight: weight})
			}
		}
	}
	for i, term := range g.Operator {
		g.Operator[i].Weight = formula.Div(term.Weight, formula.Constant(exact.FromFloat(g.Rate)))
	}
	return g
}
