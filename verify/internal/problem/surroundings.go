package problem

import "github.com/ergocert/ergocert/verify/internal/exact"

// This file reads what happens to an orbit beside the map: it escapes, or noise moves it.

// Hole is an interval in which orbits escape. It may overlap others, and reach past the ends of [0,1].
type Hole struct{ Lo, Hi exact.Number }

// Noise is the number that is added after each step.
type Noise struct {
	Gaussian bool
	Sigma    exact.Number // if Gaussian, the standard deviation, which is positive; the mean is 0
	Lo, Hi   exact.Number // otherwise it is uniform on [Lo, Hi], and Lo < Hi
	Boundary Boundary
}

// Boundary says how a point that noise has carried out of the interval comes back.
type Boundary string

// The boundaries. With Unstated it must be proved that no point leaves.
const (
	Unstated Boundary = ""
	Wrap     Boundary = "wrap"
	Reflect  Boundary = "reflect"
)

func (r *reader) holes(open, holes any) {
	entries := optional[[]any](r, "holes", holes)
	if r.Open = optional[bool](r, "open", open); len(entries) > MaxPieces || len(entries) > 0 && !r.Open {
		r.failf("there may be up to %d holes, and they need open = true", MaxPieces)
		return
	}
	if r.Open {
		r.say("open: a point escapes when T sends it out of the interval, or when it lies in no domain")
	}
	for _, entry := range entries {
		lo, hi, text := r.interval("a hole", entry)
		r.Holes = append(r.Holes, Hole{lo, hi})
		r.say("hole: a point escapes when it lies in (%s)", text)
	}
}

func (r *reader) noise(value any) {
	t := optional[table](r, "noise", value)
	if value == nil {
		return
	}
	r.allow("noise", t, "uniform", "sigma", "boundary")
	n := &Noise{Gaussian: t["sigma"] != nil, Boundary: Boundary(optional[string](r, "noise.boundary", t["boundary"]))}
	ending, known := map[Boundary]string{Unstated: "", Wrap: ", wrapped round the interval", Reflect: ", reflected at the ends of the interval"}[n.Boundary]
	if r.Noise = n; !known || n.Gaussian == (t["uniform"] != nil) || r.HasFibre() {
		r.failf(`noise needs one of uniform and sigma, a map without G, and for a boundary "wrap" or "reflect"`)
	}
	if !n.Gaussian {
		var text string
		n.Lo, n.Hi, text = r.interval("noise.uniform", t["uniform"])
		r.say("noise after each step: uniform on [%s]%s", text, ending)
		return
	}
	n.Sigma = r.constant("noise.sigma", t["sigma"])
	if order, _ := exact.Compare(n.Sigma, exact.Int(0)); order <= 0 || n.Boundary == Unstated {
		r.failf("noise.sigma must be proved positive, and needs noise.boundary")
	}
	r.say("noise after each step: Gaussian with the standard deviation %s%s", t["sigma"], ending)
}

// conjugateSurroundings moves the holes and the noise to the unit interval.
func (p *Problem) conjugateSurroundings() {
	x := p.Frame.X
	for i, h := range p.Holes {
		p.Holes[i] = Hole{x.Share(h.Lo), x.Share(h.Hi)}
	}
	if n := p.Noise; n != nil {
		n.Sigma, n.Lo, n.Hi = n.Sigma.Div(x.Length), n.Lo.Div(x.Length), n.Hi.Div(x.Length)
	}
}
