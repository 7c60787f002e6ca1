// Package digits searches for piecewise polynomials of many digits: the density, and the solutions of other linear
// equations in L. It proves nothing. Residuals are taken in wide numbers, and package collocation solves for the
// corrections in floats.
package digits

import (
	"math"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/multi"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

// System is an operator in wide numbers.
type System struct {
	*multi.Precision
	branches []*branch
	affine   bool // the weights are constant, and so is a solution between its jumps
	weighted bool // the weights are any, with the leading eigenvalue about 1, and the pieces may leave gaps
	critical bool // it is weighted, and singular along the orbit of a critical point
	mostWork int
}

// End is an end of a piece, or of a segment of an observable.
type End struct {
	At       multi.Real
	Side     float64 // 1 if the piece lies to its right, and otherwise −1
	Singular bool    // the formula may fail to be analytic there
}

type branch struct {
	*dynamics.Piece
	ends      [2]End
	images    [2]multi.Real // of the ends
	direction float64
	program   *multi.Program // of T, w and the weight
}

// NewSystem returns the operator at a precision. Its error is multi.ErrInexact.
func NewSystem(op transfer.Operator, p *multi.Precision) (*System, error) {
	s := &System{Precision: p, affine: true, mostWork: mostWork}
	for _, term := range op {
		piece := term.Piece
		b := &branch{Piece: piece, direction: -1}
		if piece.Increasing {
			b.direction = 1
		}
		var err error
		if b.program, err = p.Compile(piece.T, piece.W, term.Weight); err != nil {
			return nil, err
		}
		if b.ends, err = s.Ends(piece, piece.T); err != nil {
			return nil, err
		}
		for i, end := range []*dynamics.End{&piece.Lo, &piece.Hi} {
			if b.images[i], err = p.Number(end.Image); err != nil { // at a cut that is not exact, T is continuous
				b.images[i] = b.program.NewFrame().At(b.ends[i].At.Add(p.Float(b.ends[i].Side * p.Epsilon())))[0]
			}
		}
		s.branches, s.affine = append(s.branches, b), s.affine && term.Weight.DX().IsZero()
	}
	return s, nil
}

// Ends returns the ends of a piece or a segment, on which e is a formula.
func (s *System) Ends(piece *dynamics.Piece, e *formula.Expr) (ends [2]End, err error) {
	bend := e.DX().DX()
	for i, end := range []*dynamics.End{&piece.Lo, &piece.Hi} {
		around := end.At.Widen(0x1p-45)
		ends[i].Side = float64(1 - 2*i)
		ends[i].Singular = !e.Interval(around, dynamics.Unit).IsFinite() || !bend.Interval(around, dynamics.Unit).IsFinite()
		if ends[i].At, err = s.place(end); err != nil {
			return ends, err
		}
	}
	return ends, nil
}

// place returns an end. One that is not exact is found by Newton's method.
func (s *System) place(end *dynamics.End) (multi.Real, error) {
	if end.Exact != nil {
		return s.Number(*end.Exact)
	}
	program, err := s.Compile(end.Zero(), end.Zero().DX())
	if err != nil {
		return multi.Real{}, err
	}
	x, frame := s.Float(end.At.Mid()), program.NewFrame()
	for good := 20; good < 128*s.Limbs(); good *= 2 {
		values := frame.At(x)
		x = x.Sub(values[0].Div(values[1]))
	}
	return x, nil
}

// LostBits estimates the bits that the formulas of a map lose to cancellation, from their enclosures at a few points.
func LostBits(system *dynamics.System) int {
	worst := 1.0
	for _, p := range system.Pieces {
		for _, share := range []float64{0.13, 0.47, 0.83} {
			x := interval.Point(p.Core().Along(share))
			w := p.W.Interval(x, dynamics.Unit)
			if loss := max(p.T.Interval(x, dynamics.Unit).Width()*w.Mid(), w.Width()/w.Mid()) * 0x1p52; loss > worst {
				worst = min(loss, 0x1p52)
			}
		}
	}
	return Bits(1 / worst)
}

// Bits returns about −log₂ x, rounded up.
func Bits(x float64) int {
	_, exponent := math.Frexp(x)
	return 1 - exponent
}

// branchAt returns the branch that holds x.
func (s *System) branchAt(x multi.Real) int {
	return sort.Search(len(s.branches)-1, func(i int) bool { return multi.Compare(&x, &s.branches[i].ends[1].At) < 0 })
}

// frames returns a frame for each branch, for one goroutine.
func (s *System) frames() []*multi.Frame {
	frames := make([]*multi.Frame, len(s.branches))
	for i, b := range s.branches {
		frames[i] = b.program.NewFrame()
	}
	return frames
}

func (b *branch) holds(x multi.Real) bool {
	return multi.Compare(&b.ends[0].At, &x) <= 0 && multi.Compare(&x, &b.ends[1].At) <= 0
}

func (b *branch) covers(t *multi.Real) bool {
	return multi.Compare(t, &b.images[0])*multi.Compare(t, &b.images[1]) < 0
}

// preimage returns x = T_b⁻¹(t) and the weight there, for a t that the branch covers. The weight errs by about tolerance. It
// reports false if x cannot be told from an end.
func (b *branch) preimage(p *multi.Precision, frame *multi.Frame, t multi.Real, tolerance float64) (x, weight multi.Real, ok bool) {
	nearer, wanted := 0, t.Sub(b.images[0]).Size()
	if other := t.Sub(b.images[1]).Size(); other < wanted {
		nearer, wanted = 1, other
	}
	end, length, guess := &b.ends[nearer], b.Hull().Width(), b.InverseFloat(t.Float())
	inside := func(u float64) multi.Real { return end.At.Add(p.Float(end.Side * u)) }
	if x = p.Float(guess); math.Abs(guess-end.At.Float()) < 0x1p-40*length {
		x = inside(0x1p-40 * length)
	}
	for range 64 {
		values := frame.At(x)
		w, weight := values[1], values[2]
		step, u := t.Sub(values[0]).Mul(w).MulFloat(b.direction), x.Sub(end.At).Size()
		switch size := step.Size(); {
		case step.IsNaN() || u < p.Epsilon():
			return x, weight, false
		case size <= 4*p.Epsilon() || size < u/256 && (size*weight.Size() <= tolerance*u || size <= 16*p.Epsilon()*w.Size()): // or T only rounds
			return x.Add(step), weight, true
		case size < u/256:
			x = x.Add(step)
		default: // Newton's method on the logarithms of the distances from the end, which is exact for a power
			reached := max(values[0].Sub(b.images[nearer]).Size(), p.Epsilon()) // beside a flat critical point it rounds to 0
			x = inside(min(u*approx.Pow(wanted/reached, reached*w.Size()/u), (u+length)/2))
		}
	}
	return x, weight, false
}

// PrecisionFor returns a precision in which a search can reach a residual, if formulas lose so many bits.
func PrecisionFor(residual float64, lostBits int) *multi.Precision {
	const guardBits = 22 // for the number of cells, and for the errors of sums
	return multi.New(Bits(residual) + guardBits + lostBits)
}
