package spectra

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/mat"
)

// space is the Fourier modes of the circle, or the Chebyshev polynomials of an interval. Its regions are strips or ellipses. The
// depth of one is the logarithm of its ratio.
type space struct {
	circle       bool
	centre, half float64
}

// perDegree is how many basis functions have each degree but 0.
func (s space) perDegree() int {
	if s.circle {
		return 2
	}
	return 1
}

// mode returns the u of a point: the basis functions there are the even and the odd part of the powers of u.
func (s space) mode(x complex128) complex128 {
	if s.circle {
		return cmplx.Exp(mul(x, complex(0, -2*math.Pi)))
	}
	t := scaled(x-complex(s.centre, 0), 1/s.half)
	return t + mul(cmplx.Sqrt(t-1), cmplx.Sqrt(t+1))
}

// depth is that of the least region that holds a point.
func (s space) depth(x complex128) float64 { return math.Abs(math.Log(cmplx.Abs(s.mode(x)))) }

// loop returns a path from ½ round the upper half of a region. From its point 1 on, it has so many steps along the rim, in which
// u makes a whole turn for the circle, and half a turn for the interval.
func (s space) loop(depth float64, steps int) []complex128 {
	right := complex(s.centre+float64(s.half*math.Cosh(depth)), 0)
	if s.circle {
		right = 1
	}
	path := []complex128{right}
	for l := range steps + 1 {
		t := float64(l) / float64(steps)
		if s.circle {
			path = append(path, complex(1-t, depth/(2*math.Pi)))
		} else {
			path = append(path, complex(s.centre, 0)+scaled(cmplx.Cosh(complex(depth, math.Pi*t)), s.half))
		}
	}
	return append(path, complex(real(path[steps+1]), 0), 0.5)
}

// image returns the depth of the least region that holds the images of one, or NaN if a branch is not holomorphic there.
func (s space) image(branches []branch, depth float64, steps int) (most float64) {
	path := s.loop(depth, steps)
	for _, b := range branches {
		preimages := b(path)
		if preimages == nil {
			return math.NaN()
		}
		for _, p := range preimages {
			most = max(most, s.depth(p.w))
		}
	}
	return most
}

// matrix returns the transfer operator on the first basis functions, those of the degree d divided by exp(d·depth). It samples
// the rim of that depth, where all of them are of about one size. It is nil if a branch is not holomorphic there.
func (s space) matrix(branches []branch, depth float64, degrees int) *mat.Dense {
	size, turn := 1+s.perDegree()*(degrees-1), 4*degrees
	steps, shrink := turn*s.perDegree()/2, math.Exp(-depth)
	samples, path := make([][]complex128, size), s.loop(depth, steps)
	for k := range samples {
		samples[k] = make([]complex128, turn+1)
	}
	for _, b := range branches {
		preimages := b(path)
		if preimages == nil {
			return nil
		}
		for l, p := range preimages[1 : steps+2] {
			u := s.mode(p.w)
			up, down, outward, inward := scaled(p.weight, 0.5), scaled(p.weight, 0.5), scaled(u, shrink), scaled(1/u, shrink)
			samples[0][l] += p.weight
			for k := 1; k < size; k += s.perDegree() {
				up, down = mul(up, outward), mul(down, inward)
				if samples[k][l] += up + down; s.circle {
					samples[k+1][l] += mul(up-down, 1i)
				}
			}
		}
	}
	m, transform := mat.NewDense(size, size, nil), fourier.NewCmplxFFT(turn)
	for k, values := range samples {
		for l := steps + 1; l < turn; l++ {
			values[l] = cmplx.Conj(values[turn-l])
		}
		modes := transform.Coefficients(nil, values[:turn])
		m.Set(0, k, real(modes[0])/float64(turn))
		for j := 1; j < size; j += s.perDegree() {
			mode := scaled(modes[(j+s.perDegree()-1)/s.perDegree()], 2/float64(turn))
			if m.Set(j, k, real(mode)); s.circle {
				m.Set(j+1, k, imag(mode))
			}
		}
	}
	return m
}
