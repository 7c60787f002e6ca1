package gaussian

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/digits"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/multi"
)

// number is a float, or a multi.Real.
type number[R any] interface {
	Add(R) R
	Sub(R) R
	Mul(R) R
	Div(R) R
	Float() float64
}

// arithmetic is all else that the search needs of a kind of number.
type arithmetic[R any] struct {
	bits     int // that a result is to have right
	of       func(float64) R
	exp      func(R) R
	rootOfPi R
	constant func(exact.Number) (R, error)
	// piece returns the ends of a piece, and a maker of its T for each goroutine.
	piece func(*dynamics.Piece) (lo, hi R, newT func() func(R) R, err error)
}

type float float64

func (a float) Add(b float) float { return a + b }
func (a float) Sub(b float) float { return a - b }
func (a float) Mul(b float) float { return float(float64(a * b)) }
func (a float) Div(b float) float { return a / b }
func (a float) Float() float64    { return float64(a) }

var floats = arithmetic[float]{
	bits: 53, rootOfPi: math.SqrtPi,
	of:       func(f float64) float { return float(f) },
	exp:      func(a float) float { return float(math.Exp(float64(a))) },
	constant: func(n exact.Number) (float, error) { return float(n.Enclosure().Mid()), nil },
	piece: func(p *dynamics.Piece) (lo, hi float, newT func() func(float) float, err error) {
		t := func(x float) float { return float(p.T.Float(float64(x), 0)) }
		return float(p.Lo.At.Mid()), float(p.Hi.At.Mid()), func() func(float) float { return t }, nil
	},
}

// wide is the arithmetic that gets so many bits right, though formulas lose some.
func wide(bits int) (arithmetic[multi.Real], *multi.Precision) {
	p := multi.New(bits + 40)
	return arithmetic[multi.Real]{
		bits: bits, of: p.Float, exp: p.Exp, rootOfPi: p.Call("sqrt", p.Pi()), constant: p.Number,
		piece: func(piece *dynamics.Piece) (lo, hi multi.Real, newT func() func(multi.Real) multi.Real, err error) {
			ends, err := (&digits.System{Precision: p}).Ends(piece, piece.T)
			if err != nil {
				return lo, hi, nil, err
			}
			program, err := p.Compile(piece.T)
			return ends[0].At, ends[1].At, func() func(multi.Real) multi.Real {
				frame := program.NewFrame()
				return func(x multi.Real) multi.Real { return frame.At(x)[0] }
			}, err
		},
	}, p
}

func (a arithmetic[R]) int(n int) R { return a.of(float64(n)) }

func (a arithmetic[R]) vector(n int) []R {
	v, zero := make([]R, n), a.of(0)
	for i := range v {
		v[i] = zero
	}
	return v
}
