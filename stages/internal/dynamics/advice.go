package dynamics

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// This file holds the advice that needs the whole problem, and not only the piece on which a hypothesis fails.

// overshoot is the refusal of a map that leaves its rectangle by some distance, in the user's coordinates.
type overshoot struct {
	*HypothesisError
	by float64
}

// flatPlace is the refusal of a map whose slope is 0 at a point.
type flatPlace struct {
	*HypothesisError
	at float64
}

func (e overshoot) Unwrap() error { return e.HypothesisError }
func (e flatPlace) Unwrap() error { return e.HypothesisError }

// advised returns a refusal of p, with better advice if there is some.
func advised(p *problem.Problem, err error) error {
	if errors.As(err, new(flatPlace)) { // a critical point that escapes is not the cause
		if _, other := proveLaps(p); errors.As(other, new(overshoot)) {
			err = other
		}
	}
	if e, ok := errors.AsType[*HypothesisError](err); ok && p.Noise != nil { // it cannot be open
		e.Advice = strings.TrimSuffix(e.Advice, ". "+offerOpen)
	}
	if e, ok := errors.AsType[overshoot](err); ok && p.AdviseOnDecimals(e.by) != "" {
		e.Advice = p.AdviseOnDecimals(e.by)
	}
	if e, ok := errors.AsType[flatPlace](err); ok {
		if lo, hi, found := keptInterval(p, e.at); found {
			e.Hypothesis = "T is not expanding on all of its interval"
			e.Advice = fmt.Sprintf("But T keeps [%s, %s], which has no such point, and which orbits enter: cut the branches down so that "+
				"their domains tile [%[1]q, %[2]q]", lo, hi)
		}
	}
	return err
}

// keptInterval looks for an interval without the point, on which H1 holds and which T is proved to keep. It follows the
// images of the whole interval, and returns the ends as the user would write them.
func keptInterval(p *problem.Problem, avoid float64) (lo, hi string, found bool) {
	axis, kept := p.Frame.X, Unit
	ends := [2]exact.Number{exact.Int(0), exact.Int(1)}
	texts := axis.Ends()
	for range 32 {
		image := sampledRange(p, kept)
		for i, gap := range [2][2]float64{{kept.Lo, image.Lo}, {kept.Hi, image.Hi}} {
			// The new end lies between the old one and the image, so the next image lies inside it again.
			if outward := float64(2*i-1) * (gap[0] - gap[1]); outward > 1e-4 {
				at := func(share float64) float64 { return axis.At(gap[1] + float64(share*(gap[0]-gap[1]))) }
				end := simplestBetween(new(big.Rat).SetFloat64(min(at(0.05), at(0.6))), new(big.Rat).SetFloat64(max(at(0.05), at(0.6))))
				ends[i], texts[i] = axis.ToUnit(exact.FromRat(end)), end.RatString()
			}
		}
		next := interval.New(ends[0].Enclosure().Mid(), ends[1].Enclosure().Mid())
		if next == kept {
			break
		}
		if kept = next; !kept.Contains(avoid) && keeps(p, ends[0], ends[1]) {
			return texts[0], texts[1], true
		}
	}
	return "", "", false
}

// sampledRange approximates the hull of T(x). It is undefined if a branch wraps.
func sampledRange(p *problem.Problem, x interval.Interval) interval.Interval {
	const samples = 1024
	hull := interval.Interval{Lo: math.Inf(1), Hi: math.Inf(-1)}
	for _, b := range p.Branches {
		if b.Mod1 {
			return interval.Undefined()
		}
		part, meets := interval.Intersect(x, interval.New(b.Lo.Enclosure().Hi, b.Hi.Enclosure().Lo))
		at := func(i int) float64 {
			return part.Lo + float64(min(max(float64(i)/samples, 0x1p-30), 1-0x1p-30)*part.Width())
		}
		for i := 0; meets && i < samples; i++ {
			values := b.T.Interval(interval.New(at(i), at(i+1)), Unit)
			if !values.IsFinite() {
				values = interval.Point(b.T.Float(at(i), 0))
			}
			hull = interval.Hull(hull, values)
		}
	}
	return hull
}

// keeps reports whether H1 is proved on [lo, hi], and that T maps it into itself.
func keeps(p *problem.Problem, lo, hi exact.Number) bool {
	below := func(a, b exact.Number) bool { // or perhaps below
		sign, decided := exact.Compare(a, b)
		return sign < 0 || !decided
	}
	cut := *p
	cut.Branches = nil
	for _, b := range p.Branches {
		if below(b.Lo, lo) {
			b.Lo = lo
		}
		if below(hi, b.Hi) {
			b.Hi = hi
		}
		if below(b.Lo, b.Hi) {
			cut.Branches = append(cut.Branches, b)
		}
	}
	s, err := newBase(&cut)
	return err == nil && !slices.ContainsFunc(s.Pieces, func(piece *Piece) bool {
		bottom, top := piece.ByImage()
		return below(bottom.Image, lo) || below(hi, top.Image)
	})
}
