package spectra

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// preimage is the value of an inverse branch, with its weight.
type preimage struct{ w, weight complex128 }

// branch continues an inverse branch from ½ along a path that ends there too. It returns nil unless it comes back to its start.
type branch func(path []complex128) []preimage

// class is a map whose inverse branches are all defined on [0,1].
type class struct {
	circle   bool
	branches []branch
}

// classOf returns the class of the map, or why it has none.
func classOf(in *stage.Input) (class, error) {
	if in.Kind == draft.Countable {
		return moebius(in.Problem)
	}
	full, err := onInterval(in.System)
	// An affine map has no eigenvalue but 1 and 0 on the circle, so the interval says more, unless a response needs the circle.
	if circle := onCircle(in.Problem); circle.circle && (err != nil || !in.Problem.Branches[0].T.AffineInX() || movesOnCircle(in.Problem)) {
		return circle, nil
	}
	return full, err
}

// movesOnCircle reports whether a parameter of a response turns T into another map of the circle.
func movesOnCircle(p *problem.Problem) bool {
	return slices.ContainsFunc(p.Statistics.Response, func(name string) bool {
		moved, err := p.Shifted(name, "+ 1/1024")
		return err == nil && onCircle(moved).circle && !formula.Same(moved.Branches[0].T, p.Branches[0].T)
	})
}

func onInterval(s *dynamics.System) (c class, err error) {
	user := func(x float64) float64 {
		return s.Frame.X.Origin.Enclosure().Mid() + float64(s.Frame.X.Length.Enclosure().Mid()*x)
	}
	for _, p := range s.Pieces {
		bottom, top := p.ByImage()
		if !bottom.Image.IsZero() || !top.Image.Sub(exact.Int(1)).IsZero() {
			return c, fmt.Errorf("a branch is not full: T maps [%.6g, %.6g] onto [%.6g, %.6g]. The proof needs analytic branches onto the whole interval, an analytic map of the circle, or Gaussian noise",
				user(p.Lo.At.Mid()), user(p.Hi.At.Mid()), user(bottom.Image.Enclosure().Mid()), user(top.Image.Enclosure().Mid()))
		}
		c.branches = append(c.branches, inverse(newFunction(p.T), 0, p.Lo.At.Mid(), p.Hi.At.Mid()))
	}
	return c, nil
}

// onCircle returns no class unless T seems to be one formula with T(x + 1) = T(x) + d.
func onCircle(p *problem.Problem) (c class) {
	t := newFunction(p.Branches[0].T)
	at := func(x float64) float64 { value, _ := t.at(complex(x, 0)); return real(value) }
	turns := math.Round(at(1) - at(0))
	for _, x := range []float64{-0.83, -0.27, 0, 0.41, 0.67} {
		if len(p.Branches) > 1 || !p.Branches[0].Mod1 || !(math.Abs(at(x+1)-at(x)-turns) < 1e-11*math.Abs(turns)) {
			return c
		}
	}
	for k := range int(math.Abs(turns)) {
		c.branches = append(c.branches, inverse(t, math.Floor(min(at(0), at(1)))+float64(k), -1, 2))
	}
	c.circle = true
	return c
}

// inverse is the branch that solves t = z + level, where t is monotone between lo and hi.
func inverse(t *function, level, lo, hi float64) branch {
	_, slope := t.at(complex((lo+hi)/2, 0))
	sign, shift := math.Copysign(1, real(slope)), complex(level, 0)
	for range 52 {
		middle := float64((lo + hi) / 2)
		if value, _ := t.at(complex(middle, 0)); real(value) < level+0.5 == (sign > 0) {
			lo = middle
		} else {
			hi = middle
		}
	}
	return func(path []complex128) (preimages []preimage) {
		from, w := complex(0.5, 0), complex(lo, 0)
		_, slope := t.at(w)
		for _, z := range path {
			if w, slope = t.follow(from+shift, z+shift, w, slope, 6); cmplx.IsNaN(w) || imag(z) == 0 && math.Abs(imag(w)) > 1e-9 {
				return nil
			}
			from, preimages = z, append(preimages, preimage{w, complex(sign, 0) / slope})
		}
		if !(cmplx.Abs(w-complex(lo, 0)) < 1e-9) {
			return nil
		}
		return preimages
	}
}

// follow moves a solution of f(w) = from to one of f(w) = to, by Newton's method, in two halves if that strays. It returns NaN
// once it may halve no more.
func (f *function) follow(from, to, w, slope complex128, halvings int) (_, _ complex128) {
	first := (to - from) / slope
	next, limit := w+first, float64(cmplx.Abs(first)/4)+1e-13
	for range 8 {
		value, here := f.at(next)
		step := (to - value) / here
		if next += step; cmplx.Abs(step) < 1e-13 {
			return next, here
		} else if !(cmplx.Abs(step) < limit) {
			break
		}
	}
	if halvings == 0 {
		return cmplx.NaN(), slope
	}
	middle := scaled(from+to, 0.5)
	if w, slope = f.follow(from, middle, w, slope, halvings-1); cmplx.IsNaN(w) {
		return w, slope
	}
	return f.follow(middle, to, w, slope, halvings-1)
}
