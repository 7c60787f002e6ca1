package dynamics

import (
	"iter"
	"math"
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// fibreSteps is enough for a contraction by 0.99 to settle.
const fibreSteps = 4000

// WithFibre returns the problem with a range of y that G keeps, if none is given and G does not keep [0,1]. If it
// finds none it returns p, which New then refuses.
func WithFibre(p *problem.Problem) *problem.Problem {
	if p.FibreGiven || !p.HasFibre() {
		return p
	}
	pieces := provePieces
	if p.Open || p.Statistics.Attractor || p.Statistics.Entropy || len(p.Statistics.Pressure) > 0 {
		pieces = proveLaps
	}
	s, err := pieces(p)
	if err != nil || !s.HasFibre() || s.seemsToKeepUnit() {
		return p
	}
	least, ok := s.LeastFibre()
	if !ok {
		return p
	}
	fallback := p
	for _, ends := range s.candidateFibres(least) {
		with, err := p.WithFibre(ends[0].RatString(), ends[1].RatString())
		if err != nil {
			continue
		}
		if trial, err := pieces(with); err == nil && trial.proveFibres() == nil {
			return with
		}
		fallback = with // so that the refusal is about the range in which the orbits lie
	}
	return fallback
}

// samples returns G at each of many x, for searches.
func (s *System) samples() []*formula.Frame {
	var frames []*formula.Frame
	count := max(1024/len(s.Pieces), 8)
	for _, p := range s.Pieces {
		program, core := formula.NewProgram(p.G), p.Core()
		for i := range count + 1 {
			frame := program.NewFrame()
			frame.SetXFloat(core.Lo + float64(core.Width()*min(max(float64(i)/float64(count), 0x1p-44), 1-0x1p-44)))
			frames = append(frames, frame)
		}
	}
	return frames
}

// sampledImage approximates the hull of a range of y and its image.
func sampledImage(samples []*formula.Frame, y interval.Interval) interval.Interval {
	hull := y
	for _, g := range samples {
		hull = interval.Hull(hull, interval.Hull(interval.Point(g.EvalFloat(y.Lo)[0]), interval.Point(g.EvalFloat(y.Hi)[0])))
	}
	return hull
}

func (s *System) seemsToKeepUnit() bool { return sampledImage(s.samples(), Unit).Width() <= 1+1e-13 }

// LeastFibre approximates the least range of y that G maps into itself, and reports whether the search settled.
func (s *System) LeastFibre() (interval.Interval, bool) {
	samples := s.samples()
	for y := range s.Pieces[0].restingPoints() {
		least := interval.Point(y)
		for step := 0; step < fibreSteps && least.Mag() < 1e50; step++ {
			next := sampledImage(samples, least)
			if next.Width()-least.Width() <= 1e-13*next.Width() && next.IsFinite() {
				return next, true
			}
			least = next
		}
	}
	return interval.Undefined(), false
}

// restingPoints yields points that attract on one fibre of the piece, by plain iteration and then by Newton's method.
func (p *Piece) restingPoints() iter.Seq[float64] {
	x := p.Core().Along(0.3183)
	plain := func(y float64) float64 { return p.G.Float(x, y) }
	newton := func(y float64) float64 { return y + (plain(y)-y)/(1-p.GY.Float(x, y)) }
	return func(yield func(float64) bool) {
		for _, step := range []func(float64) float64{plain, newton} {
			for _, y := range []float64{0.5, 0, 2, -2, 100, -100} { // G need not be defined at all of these
				for range fibreSteps {
					y = step(y)
				}
				if math.Abs(p.GY.Float(x, y)) < 1 && !yield(y) {
					return
				}
			}
		}
	}
}

// candidateFibres lists ranges with simple ends that hold the least one, the most pleasing first.
func (s *System) candidateFibres(least interval.Interval) [][2]*big.Rat {
	simplest := func(lo, hi float64) *big.Rat {
		return simplestBetween(new(big.Rat).SetFloat64(lo), new(big.Rat).SetFloat64(hi))
	}
	width := least.Width()
	if width <= 1e-9*least.Mag() { // the attractor is one line
		width = 8 * max(least.Mag(), 1)
	}
	var candidates [][2]*big.Rat
	// Where G reverses the fibre, the two margins must be nearly equal.
	for _, margin := range [][2]float64{{0.02, 0.1}, {0.02, 0.021}, {1e-3, 1.001e-3}} {
		near, far := float64(margin[0]*width), float64(margin[1]*width)
		candidates = append(candidates, [2]*big.Rat{simplest(least.Lo-far, least.Lo-near), simplest(least.Hi+near, least.Hi+far)})
	}
	doubt := float64(1e-9 * width)
	tight := [2]*big.Rat{simplest(least.Lo-doubt, least.Lo+doubt), simplest(least.Hi-doubt, least.Hi+doubt)}
	if tight[0].Cmp(tight[1]) >= 0 || max(tight[0].Denom().BitLen(), tight[1].Denom().BitLen()) > 10 {
		return candidates
	}
	// A straight edge that touches an end is decided exactly; a curved one may not be.
	curved := func(p *Piece) bool {
		return !p.G.AtY(exact.FromRat(tight[0])).AffineInX() || !p.G.AtY(exact.FromRat(tight[1])).AffineInX()
	}
	if slices.ContainsFunc(s.Pieces, curved) {
		return append(candidates, tight)
	}
	return slices.Insert(candidates, 0, tight)
}
