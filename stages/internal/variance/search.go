package variance

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/krylov"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

// witness holds h̃ and then the chain g̃_0, g̃_1, …, on one mesh.
type witness []*density.Density

// search works with (φ − c)/scale, whose size is about 1.
type search struct {
	System        *dynamics.System
	Density       *density.Density   // f̃
	kernel        collocation.Kernel // with noise, the operator in the place of L
	phi           []dynamics.Segment
	image         func(t float64) float64 // Lg, if the witness starts there; phi is then empty
	centre, scale float64

	mesh     *collocation.Mesh
	solution collocation.Function
	chain    []collocation.Function
	cutShort bool // whether the chain ends for lack of room
}

// run finds a witness whose residuals sum to about goal. The chain has at most the given number of links after g̃_0, and
// the witness at most the given number of cells in all its functions.
func (s *search) run(ctx context.Context, goal float64, links, rows int) (_ witness, err error) {
	goal /= s.scale
	edges := s.seedEdges(goal)
	if 2*len(edges) > rows {
		return nil, fmt.Errorf("its witness needs %d rows, and the table has room for %d; list fewer observables in statistics.variance", 2*len(edges), rows)
	}
	if s.kernel != nil {
		s.mesh, err = collocation.NewMeshOf(ctx, s.kernel, edges)
	} else {
		s.mesh, err = collocation.NewMesh(ctx, transfer.OfDensities(s.System), edges)
	}
	if err != nil {
		return nil, err
	}
	s.mesh.MaxCells = min(s.mesh.MaxCells, rows/2)
	s.solution, s.chain = s.mesh.Zero(), []collocation.Function{s.mesh.Zero()}
	if err := s.refine(ctx, goal); err != nil {
		return nil, err
	}
	// A member of the chain that is as small as a residual needs no successor.
	for len(s.chain) <= links && s.norm(s.chain[len(s.chain)-1]) > 2*goal {
		if s.cutShort = (len(s.chain)+2)*s.mesh.Cells() > rows; s.cutShort {
			break
		}
		s.chain = append(s.chain, s.mesh.Zero())
		if err := s.mesh.Apply(ctx, s.chain[len(s.chain)-1], s.chain[len(s.chain)-2]); err != nil {
			return nil, err
		}
	}
	if len(s.chain) > 1 {
		s.mesh.MaxCells = min(s.mesh.MaxCells, rows/(len(s.chain)+1))
		if err := s.refine(ctx, 2*goal); err != nil {
			return nil, err
		}
	}
	w := witness{s.mesh.Polynomials(s.solution, goal).Scale(s.scale)}
	for _, g := range s.chain {
		w = append(w, s.mesh.Polynomials(g, goal/float64(len(s.chain))).Scale(s.scale))
	}
	return w, nil
}

// seedEdges joins the mesh of f̃ with the orbits of the points where φ may jump. It is graded towards the singular ends,
// so that the verifier does not spend all the halvings of a long cell on an oscillation at its end.
func (s *search) seedEdges(goal float64) []float64 {
	var jumps []float64
	for _, part := range s.phi[min(len(s.phi), 1):] {
		jumps = append(jumps, part.Lo.At.Mid())
	}
	var more []float64
	if s.kernel != nil {
		more = append(s.kernel.Edges(goal, jumps...), jumps...)
	} else {
		more = collocation.SeedEdges(transfer.OfDensities(s.System), jumps...)
	}
	for _, end := range SingularEnds(s.phi) {
		for u := 0x1p-24; u < 0x1p-4; u *= 2 {
			more = append(more, end.at+float64(end.side*u))
		}
	}
	edges := slices.Clone(s.Density.Edges)
	for _, x := range more {
		edges.Insert(x, 0x1p-50)
	}
	return edges
}

func (s *search) refine(ctx context.Context, goal float64) error {
	functions := []*collocation.Function{&s.solution}
	for k := range s.chain {
		functions = append(functions, &s.chain[k])
	}
	_, err := s.mesh.Refine(ctx, goal, func(tolerance float64) error {
		s.chain[0] = s.source()
		for k := 1; k < len(s.chain); k++ {
			if err := s.mesh.Apply(ctx, s.chain[k], s.chain[k-1]); err != nil {
				return err
			}
		}
		return s.mesh.Solve(ctx, s.solution, s.chain[0], tolerance)
	}, functions...)
	return err
}

// source fits (φ − c)·f̃/scale, less the multiple of f̃ that leaves it the mean 0.
func (s *search) source() collocation.Function {
	f := s.mesh.Sample(s.Density.At)
	at := s.image
	if at == nil {
		at = func(x float64) float64 { return (s.observed(x) - s.centre) / s.scale * s.Density.At(x) }
	}
	g := s.mesh.Sample(at)
	krylov.AddScaled(g, -s.mesh.Integral(g), f)
	return g
}

// norm is about the L¹ norm of u, or somewhat more.
func (s *search) norm(u collocation.Function) (sum float64) {
	for i, c := range u {
		sum += float64(math.Abs(c) * s.mesh.Width(i/collocation.NodeCount))
	}
	return sum
}

// observed is about φ(x). It keeps off the ends of the segments, where φ may be infinite.
func (s *search) observed(x float64) float64 {
	part := s.phi[sort.Search(len(s.phi)-1, func(i int) bool { return x < s.phi[i].Hi.At.Mid() })]
	core := part.Core()
	for gap := 0x1p-53; gap < 0x1p-10; gap *= 4 {
		at := interval.Point(max(min(x, core.Hi-gap), core.Lo+gap))
		values := part.Formula.Interval(at, dynamics.Unit)
		if !(values.Width() <= 0x1p-20*s.scale) { // terms cancel, and the germ may do better
			values = part.Sharpen(part.Formula, at, dynamics.Unit)
		}
		if values.IsFinite() {
			return values.Mid()
		}
	}
	return 0
}
