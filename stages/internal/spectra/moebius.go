package spectra

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/ergocert/ergocert/stages/internal/problem"
)

// family is the branches pole + scale/s, with the weights |scale|/s², where s = sign·z + offset + j for j = 0, 1, ….
type family struct{ pole, scale, sign, offset float64 }

// moebius returns the class of a map that seems to be q/(x − pole) + b modulo 1, with its pole at an end.
func moebius(p *problem.Problem) (class, error) {
	t := newFunction(p.Branches[0].T)
	for _, pole := range []float64{0, 1} {
		value, slope := t.at(complex(1-pole, 0))
		side, level, q := 1-float64(2*pole), real(value), -real(slope)
		excess := float64(q * side) // T − b at the other end
		fits := func(distance float64) bool {
			got, _ := t.at(complex(pole+float64(side*distance), 0))
			return cmplx.Abs(got-complex(level-excess+excess/distance, 0)) < 1e-11*(1+math.Abs(excess/distance))
		}
		switch sign := math.Copysign(1, excess); {
		case len(p.Branches) > 1 || !p.Branches[0].Mod1 || !fits(0.1) || !fits(0.37) || !fits(0.81):
		case !(math.Abs(level-math.Round(level)) < 1e-12):
			return class{}, errors.New("a branch is not full: T modulo 1 is not 0 at the end that is away from its pole")
		default:
			return class{branches: family{pole, sign * q, sign, math.Abs(excess) - min(sign, 0)}.branches()}, nil
		}
	}
	return class{}, errors.New("for infinitely many branches, the proof needs T to be one quotient of linear functions, as 1/x is, with its pole at an end")
}

// branches returns the first few, and some that stand for the others: the integral over j by Gauss's rule, and the first
// correction of the Euler-Maclaurin formula as a difference.
func (f family) branches() (all []branch) {
	const explicit, nodes = 64, 12
	for j := range explicit + 1 {
		share := cmp.Or(map[int]float64{explicit - 1: 23.0 / 24, explicit: 1.0 / 24}[j], 1)
		all = append(all, f.branch(float64(j), 1, share, 2))
	}
	places, weights := make([]float64, nodes), make([]float64, nodes)
	quad.Legendre{}.FixedLocations(places, weights, 0, 1)
	for i, place := range places {
		all = append(all, f.branch(explicit-0.5, place, weights[i], 1))
	}
	return all
}

// branch is pole + place·scale/s, with the weight share·|scale|/s^order.
func (f family) branch(j, place, share float64, order int) branch {
	return func(path []complex128) (preimages []preimage) {
		for _, z := range path {
			s := scaled(z, f.sign) + complex(f.offset+j, 0)
			if !(real(s) > 0.05) {
				return nil
			}
			preimages = append(preimages, preimage{complex(f.pole, 0) + scaled(1/s, place*f.scale), scaled(power(s, -order), share*math.Abs(f.scale))})
		}
		return preimages
	}
}
