// Package fibres searches for the weights of docs/mathematics/fibres.md, from which the verifier encloses the means of
// functions of y far more sharply than from the cells. Nothing here is proved.
package fibres

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/mean"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

const (
	maxNodes = 256
	// maxWork limits cells × pieces × nodes², which sets the time of the search and of the proof.
	maxWork = 24e6
	// maxTerms limits cells × pieces × nodes, which sets the memory of the search and the size of the table.
	maxTerms  = 3 << 19
	usualMass = 2 // the M of Lemma F4
)

// Function is a φ whose part ψ = φ − φ(·,½) is to be averaged.
type Function struct {
	Claim string
	Index int     // in the table of bounds
	Rival float64 // the radius of the enclosure from the cells, which the weights must beat
	draft.Survey
	shortfall string // why the weights leave it to the cells, or wider than was wanted
	served    bool   // whether the witness has its bounds
}

// Contraction is the index of log|∂G/∂y|. The observables follow it.
const Contraction = 0

// Why the weights leave a mean to the cells, or wider than was wanted; each follows the name of its claim.
const (
	finerGrid     = " A finer grid.x and grid.y narrow it."
	roughFunction = "is enclosed from the cells, since its formula is not smooth enough in y for the weights along the fibres: it has a kink or a singularity on the fibre or very near it." + finerGrid
	roughFibre    = "is enclosed from the cells, since G is not smooth enough in y for the weights along the fibres: it has a kink or a singularity on the fibre or very near it." + finerGrid
	noEllipse     = "is enclosed from the cells, since the weights along the fibres need an ellipse of complex y that G keeps, and the search found none within its limits: G contracts too weakly for how much it bends, or has a kink or a singularity near the fibre." + finerGrid
	beaten        = "is enclosed from the cells, since the weights along the fibres do no better within their limits." + finerGrid
	limited       = "is wider than accuracy.density asks, since the weights along the fibres met their limit on nodes and cells: a formula varies fast or has a singularity near the fibre, or G contracts weakly for how much it bends."
)

var obstacles = map[draft.Obstacle]string{draft.RoughFunction: roughFunction, draft.RoughFibre: roughFibre, draft.NoEllipse: noEllipse}

// Run finds weights for the functions of y, and keeps them if the verifier then narrows a mean.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	functions := functionsOfY(in)
	if len(functions) == 0 || in.HasRanges() {
		return nil, nil
	}
	defer in.Progress("weights along the fibres", 1).Done()
	stored, err := plane.LoadDensity(in)
	if err != nil {
		return nil, err
	}
	edges := firstEdges(in, stored)
	size := len(edges) * len(in.System.Pieces) * 3 / 2 // the mesh will grow
	limit, nodes := min(maxNodes, int(math.Sqrt(maxWork/float64(size))), maxTerms/size), 0
	for _, f := range functions {
		// A loose accuracy is no reason to lose to the cells.
		switch f.Survey = in.Found.Survey(ctx, f.Claim, min(in.Accuracy, f.Rival/16)); {
		case f.Obstacle != draft.NoObstacle:
			f.shortfall = obstacles[f.Obstacle]
		case limit < 2 || !(2*usualMass*f.Slope*f.Tail(limit) < f.Rival/4):
			f.shortfall = beaten
		default:
			f.served, nodes = true, max(nodes, int(math.Ceil(min(f.Nodes, float64(limit)))), 2)
		}
	}
	out := stage.NewOutput()
	if served := slices.DeleteFunc(slices.Clone(functions), func(f *Function) bool { return !f.served }); len(served) > 0 {
		if out, err = fitWeights(ctx, in.System, stored, edges, nodes, served); err == nil {
			out, err = offer(ctx, in, out, served)
		}
		if err != nil {
			return nil, err
		}
	}
	for _, f := range functions {
		if f.shortfall != "" && (in.Found.Unproved[f.Claim] == "" || f.shortfall == limited) {
			out.Notef("%s %s", f.Claim, f.shortfall)
		}
	}
	return out, nil
}

// functionsOfY returns the functions in the order of the table of bounds.
func functionsOfY(in *stage.Input) (functions []*Function) {
	for i, m := range mean.Wanted(in) {
		f := &Function{Claim: m.Claim, Index: i + 1, Rival: 1}
		if m.Claim == claims.StableExponent {
			f.Index = Contraction
		}
		if byCells, proved := in.Found.Enclosures[m.Claim]; proved {
			f.Rival = byCells.Width() / 2
		}
		if m.HasY() {
			functions = append(functions, f)
		}
	}
	slices.SortFunc(functions, func(a, b *Function) int { return a.Index - b.Index })
	return functions
}

// offer has the verifier try the weights, and adds to the shortfalls. It returns no witness if they narrow nothing.
func offer(ctx context.Context, in *stage.Input, out *stage.Output, served []*Function) (*stage.Output, error) {
	proved, err := in.Ask(ctx, out)
	if err != nil {
		return nil, err
	}
	for _, f := range served {
		name := f.Claim
		after, made := proved.Enclosures[name]
		if !made || !(after.Width() < f.Rival) && in.Found.Unproved[name] == "" {
			f.shortfall = beaten
			continue
		}
		if out.Sharper = append(out.Sharper, name); name == claims.StableExponent {
			out.Sharper = append(out.Sharper, claims.Dimension)
		}
		budget := after.Budget.Scaled(after.Width() / 2)
		if budget.Size(draft.WeightResidual)+budget.Size(draft.FewNodes) > max(8*f.Slope*f.Goal, 2*budget.Size(draft.DensityError), 1e-11*f.Slope) {
			f.shortfall = limited
		}
	}
	if len(out.Sharper) == 0 {
		return stage.NewOutput(), nil
	}
	return out, nil
}

// firstEdges refines the mesh of f̃ where the weights may jump, and at the images of narrow features of G.
func firstEdges(in *stage.Input, stored *density.Density) []float64 {
	const gap = 0x1p-47
	edges := slices.Clone(stored.Edges)
	for _, x := range collocation.SeedEdges(transfer.OfDensities(in.System)) {
		edges.Insert(x, gap)
	}
	for _, p := range in.System.Pieces {
		tiling := resolve(p.G, p.Core(), max(in.Accuracy/1024, narrowest))
		for i := range len(tiling) - 1 {
			image := p.Image(interval.Interval{Lo: tiling[i], Hi: tiling[i+1]})
			if edges.Width(edges.Locate(image.Mid())) > 4*image.Width() {
				edges.Insert(image.Lo, gap)
				edges.Insert(image.Hi, gap)
			}
		}
	}
	return edges
}

// fitWeights returns a witness with weights at so many nodes.
func fitWeights(ctx context.Context, system *dynamics.System, stored *density.Density, edges []float64, nodes int, served []*Function) (*stage.Output, error) {
	goal, emphasis := math.Inf(1), make([]float64, nodes)
	for _, f := range served {
		goal = min(goal, max(f.Goal, f.Tail(nodes)))
		for n := 1; n < nodes; n++ {
			emphasis[n] = max(emphasis[n], f.Coefficient(n), 0x1p-200)
		}
	}
	total := 0.0
	for _, beta := range emphasis {
		total += beta
	}
	emphasis[0] = 1
	s, err := newSearch(ctx, system, stored, edges, emphasis)
	if err != nil {
		return nil, err
	}
	s.mesh.MaxCells = min(s.mesh.MaxCells, min(maxWork/nodes, maxTerms)/(nodes*len(system.Pieces)))
	if err := s.refine(ctx, goal/16); err != nil {
		return nil, err
	}
	return witness(s.nodes, s.stored(goal/(8*max(total, 1))), served, goal), nil
}
