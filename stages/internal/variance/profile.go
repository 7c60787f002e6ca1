package variance

import (
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Profile samples an observable, and returns about how far it strays from its mean, and the mean radius that rounding gives
// its values.
func Profile(phi []dynamics.Segment, centre float64) (size, noise float64) {
	for _, part := range phi {
		core := part.Core()
		count := 2 + int(1024*core.Width())
		for k := range count {
			x := interval.Point(core.Along((float64(k) + 0.4) / float64(count)))
			if values := part.Sharpen(part.Formula, x, dynamics.Unit); values.IsFinite() {
				size, noise = max(size, values.Shift(-centre).Mag()), noise+float64(values.Rad()*core.Width()/float64(count))
			}
		}
	}
	return size, noise
}

// SingularEnd is an end of a segment, which lies on its side ±1.
type SingularEnd struct{ at, side float64 }

// SingularEnds returns the ends beside which an observable or its derivative has no bound.
func SingularEnds(phi []dynamics.Segment) (ends []SingularEnd) {
	for _, part := range phi {
		for i, end := range []dynamics.End{part.Lo, part.Hi} {
			near, _ := interval.Intersect(end.At.Widen(0x1p-43), part.Hull())
			if !part.Sharpen(part.Formula, near, dynamics.Unit).Add(part.Sharpen(part.Formula.DX(), near, dynamics.Unit)).IsFinite() {
				ends = append(ends, SingularEnd{end.At.Mid(), float64(1 - 2*i)})
			}
		}
	}
	return ends
}
