package digits

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/growth"
	"github.com/ergocert/ergocert/stages/internal/multi"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

const (
	// firstShare is the share of the width at which the misfit aims first. The verifier's bumps cost more than their masses.
	firstShare = 0x1p-13
	mostTries  = 4
	// widestStart is the width of a claim in floats beyond which Newton's method is not started from it.
	widestStart = 1e-5
)

// rateSearch looks for the witness of many digits of one growth rate.
type rateSearch struct {
	growth.Guess
	wanted float64 // the width
	goal   float64 // the misfit at which the next try aims; 0 once there is to be none

	best     *stage.Output
	width    float64 // that the best witness gives, or the floats
	lastGoal float64 // at which that witness aimed
	obstacle string
}

// Growth finds witnesses of many digits for the growth rates that floats leave wider than accuracy.width.
func Growth(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	if in.Problem.Width == 0 || in.HasRanges() {
		return nil, nil
	}
	guesses, err := growth.Guesses(in)
	if err != nil {
		return nil, err
	}
	var searches []*rateSearch
	for _, guess := range guesses {
		proved, wanted := in.Found.Enclosures[guess.Claim], max(in.Problem.Width, LeastAccuracy)
		if width := proved.Width(); wanted < width && width < widestStart && proved.Budget.Size(draft.Eigenfunction) > 0 {
			s := &rateSearch{Guess: guess, wanted: wanted, goal: min(wanted, width/64) * firstShare, width: width}
			if slices.ContainsFunc(guess.Operator, unbounded) {
				s.goal, s.obstacle = 0, "an unbounded weight, such as 1/|T′| has at a critical point that does not escape at once"
			} else if slices.ContainsFunc(guess.Operator, lingers) {
				s.goal, s.obstacle = 0, "a neutral fixed point that sets the rate"
			}
			searches = append(searches, s)
		}
	}
	if len(searches) == 0 {
		return nil, nil
	}
	defer in.Progress("growth rates to many digits", 1).Done()
	return sharpenRates(ctx, in, searches)
}

// unbounded reports whether the weight of a term seems to grow without bound towards an end.
func unbounded(term transfer.Term) bool {
	at := func(share float64) float64 { return term.Weight.Float(term.Core().Along(share), 0) }
	return at(0x1p-40) > 2*at(0x1p-20) || at(1-0x1p-40) > 2*at(1-0x1p-20)
}

// lingers reports whether a term seems to end in a neutral fixed point, with a weight that is as large as the eigenvalue 1.
func lingers(term transfer.Term) bool {
	return slices.ContainsFunc([]float64{0x1p-40, 1 - 0x1p-40}, func(share float64) bool {
		x := term.Core().Along(share)
		return math.Abs(term.T.Float(x, 0)-x) < 1e-9 && term.W.Float(x, 0) > 0.99 && term.Weight.Float(x, 0) > 0.99
	})
}

// sharpenRates asks about all the witnesses at once, so that as a rule the verifier proves each of them only once.
func sharpenRates(ctx context.Context, in *stage.Input, searches []*rateSearch) (*stage.Output, error) {
	var out *stage.Output // that was proved last, if it holds just the best witnesses
	for range mostTries {
		tried, fresh := make([]*stage.Output, len(searches)), false
		for i, s := range searches {
			witness, err := s.attempt(ctx)
			if err != nil {
				return nil, err
			}
			tried[i], fresh = cmp.Or(witness, s.best), fresh || witness != nil
		}
		if !fresh {
			break
		}
		out = stage.Join(tried...)
		found, err := in.Ask(ctx, out)
		for i, s := range searches {
			one, refusal := found, err
			if tried[i] == s.best {
				continue
			}
			if stage.Refused(err) && len(searches) > 1 { // the others may be good
				one, refusal = in.Ask(ctx, tried[i])
			}
			if refusal != nil && !stage.Refused(refusal) {
				return nil, refusal
			}
			if !s.judge(tried[i], one, refusal) || err != nil {
				out = nil
			}
		}
	}
	return withRemarks(out, searches, in.Problem.Width), nil
}

// withRemarks returns out, or if that is nil the best witnesses, and says what stands in the way of the others.
func withRemarks(out *stage.Output, searches []*rateSearch, asked float64) *stage.Output {
	if out == nil {
		for _, s := range searches {
			out = stage.Join(out, s.best)
		}
	}
	for _, s := range searches {
		if s.best != nil {
			out.Sharper = append(out.Sharper, s.Claim)
		}
		if s.width > asked {
			out.Notef("More digits of %s were not reached, because of %s.", s.Claim, cmp.Or(s.obstacle, string(s.limit())))
		}
	}
	return out
}

func (s *rateSearch) limit() collocation.Limit {
	if s.width <= s.wanted || s.lastGoal == leastGoal {
		return Exponents
	}
	return "the slivers at the jumps of its eigenfunction, whose cost falls too slowly with their length"
}

const leastGoal = LeastAccuracy * firstShare

// judge keeps a witness if it is the best so far, reports whether it is, and chooses the next goal. A width goes as a power of
// the misfit, which is about the ratio of their logarithms.
func (s *rateSearch) judge(witness *stage.Output, found *draft.Findings, refusal error) bool {
	if refusal != nil {
		s.goal, s.obstacle = 0, fmt.Sprintf("a refusal: %v", refusal)
		return false
	}
	width, goal := found.Enclosures[s.Claim].Width(), s.goal
	power := min(approx.Log(width*firstShare)/approx.Log(goal), 1)
	better := width < s.width/2
	if s.best != nil && better {
		power = min(approx.Log(width/s.width)/approx.Log(goal/s.lastGoal), 1)
	} else if !better {
		power = min(power, 0.5)
	}
	if s.goal = max(goal*approx.Pow(s.wanted/(32*width), 1.05/max(power, 0.125)), leastGoal); better {
		s.best, s.width, s.lastGoal = witness, width, goal
	}
	if s.width <= 0.9*s.wanted || s.obstacle != "" || !better && s.best != nil || !(s.goal < goal) {
		s.goal = 0
	}
	return better
}

// attempt returns the next witness, or nil if there is to be none.
func (s *rateSearch) attempt(ctx context.Context) (*stage.Output, error) {
	for s.goal > 0 {
		spare := LostBits(s.Laps) + Bits(s.goal)/8 // slivers cost more than their length
		e, err := newEigenproblem(s.Operator, s.Tilt, PrecisionFor(s.goal, spare))
		if errors.Is(err, multi.ErrInexact) {
			s.goal, s.obstacle = 0, err.Error()
			return nil, nil
		} else if err != nil {
			return nil, err
		}
		mesh, limit, err := e.Run(ctx, Search{Functions: 1, Goal: s.goal, Improve: func(m *Mesh) error { return e.improve(ctx, m) }})
		if err != nil {
			return nil, err
		}
		if s.obstacle = cmp.Or(s.obstacle, string(limit)); mesh != nil {
			return s.witness(e, mesh, Bits(s.goal)+verifierBits+spare), nil
		}
		if s.goal = math.Ldexp(s.goal, Bits(s.goal)/8); !(s.goal < s.width*firstShare/64) { // a smaller mesh may fit
			s.goal = 0
		}
	}
	return nil, nil
}

// witness lays out a solution as docs/format.md says.
func (s *rateSearch) witness(e *eigenproblem, mesh *Mesh, bits int) *stage.Output {
	name := func(part string) string { return fmt.Sprintf("precise_growth_%d_%s", s.Place, part) }
	exponent, rate := e.Float(s.S), e.Float(s.Rate)
	if s.Root {
		exponent = exponent.Add(e.theta)
	} else {
		rate = rate.Mul(e.Exp(e.theta))
	}
	numbers := parts{name: "c", meaning: "the number"}
	for _, number := range []multi.Real{exponent, rate} {
		numbers.add(e.Precision, number, max(s.goal*0x1p-20, finestPart))
	}
	tables := mesh.Functions(nil).Tables("the eigenfunction for "+s.Claim+" to many digits, approximated by a polynomial on each cell",
		func(int) (int, int) { return 0, 0 })
	tables[0].Name, tables[1].Name = name("mesh"), name("terms")
	out := stage.NewOutput(append(tables, certificates.Table{
		Name: name("rate"), Meaning: "the number s in the weight of the operator, and then about its leading eigenvalue", Columns: numbers.columns,
	})...)
	out.Settings[name("precision")], out.Settings[name("aim")] = int64(min(bits, mostBits)), int64(Bits(4*s.goal))
	return out
}
