package spectra

import (
	"errors"

	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// line is slope·x + value. The zero value is undefined.
type line struct{ slope, value exact.Number }

func (a line) add(b line) line { return line{a.slope.Add(b.slope), a.value.Add(b.value)} }

// mul is undefined unless the product is a line.
func (a line) mul(b line) line {
	if !a.slope.IsZero() && !b.slope.IsZero() {
		return line{}
	}
	return line{a.slope.Mul(b.value).Add(a.value.Mul(b.slope)), a.value.Mul(b.value)}
}

// fraction is a quotient of lines.
type fraction struct{ above, below line }

func (a fraction) add(b fraction) fraction {
	return fraction{a.above.mul(b.below).add(b.above.mul(a.below)), a.below.mul(b.below)}
}

func (a fraction) mul(b fraction) fraction {
	return fraction{a.above.mul(b.above), a.below.mul(b.below)}
}

func (a fraction) inverse() fraction { return fraction{a.below, a.above} }

func constant(c exact.Number) fraction {
	return fraction{line{exact.Int(0), c}, line{exact.Int(0), exact.Int(1)}}
}

// fractionOf returns a fraction that equals t wherever that is defined, or an undefined one.
func fractionOf(t *formula.Expr) fraction {
	steps, minus := t.Steps(), constant(exact.Int(-1))
	all := make([]fraction, len(steps))
	for i, s := range steps {
		switch a, b := all[s.A], all[s.B]; s.Op { //nolint:exhaustive // the others stay undefined
		case formula.OpConstant:
			all[i] = constant(s.Value)
		case formula.OpX:
			all[i] = fraction{line{exact.Int(1), exact.Int(0)}, minus.below}
		case formula.OpAdd:
			all[i] = a.add(b)
		case formula.OpSub:
			all[i] = a.add(b.mul(minus))
		case formula.OpNeg:
			all[i] = a.mul(minus)
		case formula.OpMul:
			all[i] = a.mul(b)
		case formula.OpDiv:
			all[i] = a.mul(b.inverse())
		case formula.OpPow:
			if n, whole := s.Value.SmallInt(); whole && n == -1 {
				all[i] = a.inverse()
			}
		}
	}
	return all[len(all)-1]
}

// moebiusBranches returns the first branches of T = q/(x − pole) + b modulo 1, and the tail of all the others. The pole must be
// one end of the interval, and T a whole number at the other. The precision steers how many branches come first.
func moebiusBranches(p *problem.Problem, bits int) (branches []branch, _ *tail, err error) {
	t := p.Branches[0].T
	f := fractionOf(t)
	b, pole := f.above.slope.Div(f.below.slope), f.below.value.Div(f.below.slope).Neg()
	q := f.above.value.Div(f.below.slope).Add(b.Mul(pole))
	end, whole := pole.SmallInt()
	excess := q.Mul(exact.Int(int64(1 - 2*end))) // T − b at the other end
	level, full := b.Add(excess).SmallInt()
	sign, _ := excess.Sign()
	if len(p.Branches) != 1 || !p.Branches[0].Mod1 || !whole || end != 0 && end != 1 || !full || sign == 0 {
		return nil, nil, errors.New("T is not proved to be one quotient of linear functions, with a pole at one end and a whole number at the other")
	}
	// The branch j solves T = z + level + sign·j, so |T − b| = sign·z + offset + j.
	level += min(sign, 0)
	rest := &tail{pole: pole, scale: q.Mul(exact.Int(int64(sign))), sign: sign, offset: exact.Int(int64(level)).Sub(b).Mul(exact.Int(int64(sign)))}
	for j := range explicitBranches(bits, q) {
		branches = append(branches, wrapped(t, level+sign*j, sign*(2*end-1), rest.guessFirstPreimage()))
		rest.offset = rest.offset.Add(exact.Int(1))
	}
	return branches, rest, nil
}
