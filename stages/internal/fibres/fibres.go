// Package fibres searches for the weights of docs/mathematics/fibres.md, and estimates the enclosures that the verifier
// will get from them, with room to spare. Nothing here is proved.
package fibres

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

const (
	maxNodes = 256
	// maxWork limits cells × pieces × nodes², which sets the time of the search and of the proof.
	maxWork = 24e6
	// maxTerms limits cells × pieces × nodes, which sets the memory of the search and the size of the table.
	maxTerms  = 3 << 19
	leastGoal = 2e-14
)

// Base is what the stage measure has found.
type Base struct {
	System                  *dynamics.System
	Density                 *density.Density
	DensityError, Variation float64 // at least ‖f − f̃‖ and Var f
	Accuracy                float64 // accuracy.density
	Residual                float64 // at least ‖Lf̃ − f̃‖
}

// Function is a φ whose part ψ = φ − φ(·,½) is to be averaged.
type Function struct {
	Index int // in the table of bounds
	Parts []dynamics.Segment
	Rival float64 // the radius of the enclosure from the cells, which the weights must beat
}

// Contraction is the index of log|∂G/∂y|. The observables follow it.
const Contraction = 0

// Verdict says how well the weights serve a function.
type Verdict int

// With the first three verdicts, the weights do not serve the function.
const (
	Rough      Verdict = iota // no ellipse was found for φ
	RoughFibre                // none was found for G
	Beaten                    // the cells do better
	Limited                   // the limits on the work kept the error above its goal
	Reached
)

// Mean is what the weights say of ∫ψ dμ: it is within the sum of the four errors of Value.
type Mean struct {
	Verdict Verdict
	Nodes   int
	Value   interval.Interval // with the error of the integration

	Residual, Truncation, Marginal, Rim float64 // the terms of Lemma F4
}

// Served reports whether the witness covers the function.
func (m Mean) Served() bool { return m.Verdict >= Limited }

// Error is the right side of Lemma F4.
func (m Mean) Error() float64 { return m.Residual + m.Truncation + m.Marginal + m.Rim }

// Witness is the part of a certificate that holds the weights. It is empty if they serve no function.
type Witness struct {
	Tables   []certificates.Table
	Settings map[string]int64
}

// Find returns the witness, and a Mean for each function.
func Find(ctx context.Context, base Base, functions []Function) (Witness, []Mean, error) {
	edges := firstEdges(base)
	size := len(edges) * len(base.System.Pieces) * 3 / 2 // the mesh will grow
	limit := min(maxNodes, int(math.Sqrt(maxWork/float64(size))), maxTerms/size)
	means, found := make([]Mean, len(functions)), make([]*bounds, len(functions))
	surveyor, nodes := newSurveyor(base), 0
	for i, f := range functions {
		switch b := surveyor.survey(ctx, f); {
		case b == nil && !surveyor.keeps(ctx, ellipse(heights[0]*ellipseRoom)):
			means[i].Verdict = RoughFibre
		case b == nil:
		case limit < 2 || !(2*usualMass*b.slope*b.tail(limit) < f.Rival/4):
			means[i].Verdict = Beaten
		default:
			found[i], nodes = b, max(nodes, int(math.Ceil(min(b.nodes(), float64(limit)))))
		}
	}
	if nodes == 0 || ctx.Err() != nil {
		return Witness{}, means, ctx.Err()
	}
	fit, err := fitWeights(ctx, base, edges, nodes, found)
	if err != nil {
		return Witness{}, nil, err
	}
	for i, b := range found {
		if b == nil {
			continue
		}
		if means[i], err = fit.mean(ctx, base, functions[i], b); err != nil {
			return Witness{}, nil, err
		}
		if !means[i].Served() {
			found[i] = nil
		}
	}
	if !slices.ContainsFunc(means, Mean.Served) {
		return Witness{}, means, nil
	}
	return fit.witness(functions, found), means, nil
}

// firstEdges refines the mesh of f̃ where the weights may jump, and at the images of narrow features of G.
func firstEdges(base Base) []float64 {
	edges := slices.Clone(base.Density.Edges)
	insert := func(x float64) {
		if at, _ := slices.BinarySearch(edges, x); 0 < at && at < len(edges) && min(x-edges[at-1], edges[at]-x) > 0x1p-47 {
			edges = slices.Insert(edges, at, x)
		}
	}
	for _, x := range collocation.SeedEdges(transfer.OfDensities(base.System)) {
		insert(x)
	}
	for _, p := range base.System.Pieces {
		tiling := resolve(p.G, p.Core(), max(base.Accuracy/1024, leastRim))
		for i := range len(tiling) - 1 {
			image := p.Image(interval.Interval{Lo: tiling[i], Hi: tiling[i+1]})
			if at, _ := slices.BinarySearch(edges, image.Mid()); 0 < at && edges[at]-edges[at-1] > 4*image.Width() {
				insert(image.Lo)
				insert(image.Hi)
			}
		}
	}
	return edges
}

// fit is the weights, with estimates of what the verifier will prove of them.
type fit struct {
	*weights
	goal     float64
	residual float64 // P
	mass     float64 // M
	drift    float64 // ‖f̃ − Σm_j‖
}

func fitWeights(ctx context.Context, base Base, edges []float64, nodes int, found []*bounds) (*fit, error) {
	f, emphasis := &fit{goal: unknown}, make([]float64, nodes)
	for _, b := range found {
		if b == nil {
			continue
		}
		f.goal = min(f.goal, max(b.goal, b.tail(nodes)))
		for n := 1; n < nodes; n++ {
			emphasis[n] = max(emphasis[n], b.coefficient(n), 0x1p-200)
		}
	}
	var total, steepness float64 // Σβ_n, and Σβ_n·n²: the slope of C_n is up to 2n²
	for n, beta := range emphasis {
		total, steepness = total+beta, steepness+float64(beta*float64(n*n))
	}
	emphasis[0] = 1
	s, err := newSearch(ctx, base.System, base.Density, edges, emphasis)
	if err != nil {
		return nil, err
	}
	s.mesh.MaxCells = min(s.mesh.MaxCells, min(maxWork/nodes, maxTerms)/(nodes*len(base.System.Pieces)))
	if err := s.refine(ctx, f.goal/16); err != nil {
		return nil, err
	}
	loss := f.goal / (8 * max(total, 1))
	f.weights = s.stored(loss)
	f.mass = f.weights.mass()
	f.drift = loss + float64(0x1p-49*float64(nodes)*f.mass)
	noise := float64(steepness*s.noise(base.System)) + float64(total*base.Residual)
	sampled, err := s.residual(ctx)
	f.residual = float64(3*sampled) + float64(f.goal/2) + float64(f.mass*noise)
	f.goal = max(f.goal, f.residual)
	return f, err
}

func (f *fit) mean(ctx context.Context, base Base, function Function, b *bounds) (Mean, error) {
	sum, err := f.integrate(ctx, function, b)
	m := Mean{
		Verdict:    Reached,
		Nodes:      len(f.nodes),
		Value:      sum.value.Widen(float64(16*sum.doubt) + float64(b.slope*f.goal/4)),
		Residual:   float64(b.slope * f.residual),
		Truncation: float64(b.slope * 2 * f.mass * b.tail(len(f.nodes))),
		Marginal:   float64(b.slope * (base.DensityError + f.drift) * (1 + 1/(1-b.lambda)) / 2),
		Rim:        b.rimError,
	}
	switch {
	case !(m.Error()+m.Value.Rad() < function.Rival/2):
		m.Verdict = Beaten
	case m.Residual+m.Truncation > max(8*b.slope*b.goal, 2*m.Marginal, 1e-11*b.slope):
		m.Verdict = Limited
	}
	return m, err
}
