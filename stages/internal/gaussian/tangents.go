package gaussian

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// The derivative of the density in a parameter is found as a difference quotient of the densities on both sides.

// A quotient for the response is taken over 2^−responseStep of the parameter, so its densities need that many more bits.
const responseStep = 40

// Ranges finds the tangents that narrow the means over ranges.
func Ranges(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	if !in.Problem.Noise.Gaussian || !in.HasRanges() {
		return nil, nil
	}
	defer in.Progress("change of the density over the ranges", 1).Done()
	centre, err := in.Problem.WithRadii(func(problem.Range) string { return "" })
	if err != nil {
		return nil, err
	}
	edges := evenEdges(centre.Noise.Sigma.Enclosure().Mid())
	functions, err := densityOn(ctx, centre, edges)
	for _, r := range slices.SortedFunc(slices.Values(in.Problem.Ranges), func(a, b problem.Range) int { return strings.Compare(a.Name, b.Name) }) {
		if err != nil {
			break
		}
		_, exponent := math.Frexp(r.Radius.Lo)
		var u *density.Density
		u, err = tangent(ctx, floats, centre, r.Name, exponent-1, edges)
		functions = append(functions, u)
	}
	if err != nil {
		return nil, stage.Refusal{Cause: err.Error(), Err: err}
	}
	return stage.NewOutput(tangentTable(functions)), nil
}

// Response finds the tangents for the parameters of statistics.response.
func Response(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	p, out := in.Problem, stage.NewOutput()
	withhold := func(parameter string, reason error) {
		for _, mean := range p.Questions().Means() {
			leaveOut(out, claims.Response(parameter, mean), reason)
		}
	}
	if err := obstacle(in); err != nil || len(p.Statistics.Response) == 0 {
		for _, name := range p.Statistics.Response {
			withhold(name, err)
		}
		return out, nil
	}
	defer in.Progress("response", 1).Done()
	edges := evenEdges(p.Noise.Sigma.Enclosure().Mid() / 2.5)
	functions, err := densityOn(ctx, p, edges)
	if err != nil {
		return nil, err
	}
	a, _ := wide(floats.bits + responseStep + 8)
	for _, name := range p.Statistics.Response {
		_, exponent := math.Frexp(p.Parameters[name].Enclosure().Mag())
		u, err := tangent(ctx, a, p, name, exponent-responseStep, edges)
		if err != nil {
			withhold(name, fmt.Errorf("as %s varies, %w", name, err))
			u = fit(ctx, edges, func(float64) float64 { return 0 })
		}
		// A flat piece leaves no exponent to differentiate. That is no miss, if there is another mean.
		if len(p.Observables) > 0 && slices.ContainsFunc(in.System.Pieces, func(piece *dynamics.Piece) bool { return piece.Flat }) {
			out.Withheld[claims.Response(name, claims.Exponent)] = "T has a flat piece, so lyapunov is withheld too"
		}
		functions = append(functions, u)
	}
	out.Tables = append(out.Tables, tangentTable(functions))
	return out, nil
}

var errRanges = errors.New("it is not proved over ranges; give each parameter one value")

// leaveOut withholds a claim that the problem asks for. That is a miss, unless no run with ranges makes the claim.
func leaveOut(out *stage.Output, claim string, reason error) {
	if errors.Is(reason, errRanges) {
		out.Withheld[claim] = reason.Error()
	} else {
		out.Miss(claim, reason.Error())
	}
}

// obstacle says why a map with noise has no proof of its eigenvalues or its response, if that is so.
func obstacle(in *stage.Input) error {
	switch {
	case !in.Problem.Noise.Gaussian:
		return errors.New("with noise it is proved only if the noise is Gaussian, and this is uniform")
	case in.HasRanges():
		return errRanges
	}
	return nil
}

// valuesOf returns the stationary density of a problem without ranges.
func valuesOf[R number[R]](ctx context.Context, a arithmetic[R], p *problem.Problem) (func(x float64) R, error) {
	laps, err := dynamics.Laps(p)
	if err != nil {
		return nil, err
	}
	c, z, err := stationary(ctx, a, laps, p.Noise)
	return func(x float64) R { return c.gather(z, new(c.bell(a.of(x)))) }, err
}

// densityOn returns the first function of the table of tangents.
func densityOn(ctx context.Context, p *problem.Problem, edges grid.Edges) ([]*density.Density, error) {
	f, err := valuesOf(ctx, floats, p)
	if err != nil {
		return nil, err
	}
	return []*density.Density{fit(ctx, edges, func(x float64) float64 { return f(x).Float() })}, nil
}

// tangent returns the difference quotient of the density over 2^exponent on each side of a parameter's value.
func tangent[R number[R]](ctx context.Context, a arithmetic[R], p *problem.Problem, name string, exponent int, edges grid.Edges) (*density.Density, error) {
	var sides [2]func(float64) R
	for i, sign := range []string{"-", "+"} {
		shifted, err := p.Shifted(name, fmt.Sprintf("%s 2^(%d)", sign, exponent))
		if err != nil {
			return nil, err
		}
		if sides[i], err = valuesOf(ctx, a, shifted); err != nil {
			return nil, err
		}
	}
	return fit(ctx, edges, func(x float64) float64 { return math.Ldexp(sides[1](x).Sub(sides[0](x)).Float(), -exponent-1) }), nil
}

// fit interpolates a function. If the context ends, the verifier notices.
func fit(ctx context.Context, edges grid.Edges, f func(x float64) float64) *density.Density {
	d := &density.Density{Edges: edges, Coefficients: make([][]float64, edges.Cells())}
	_ = parallel.Each(ctx, edges.Cells(), 8, func(i int) {
		series := collocation.Fit(func(s float64) float64 { return f(edges[i] + float64(edges.Width(i)*(s+1)/2)) })
		d.Coefficients[i] = series.Monomials(0x1p-54)
	})
	return d
}

func tangentTable(functions []*density.Density) certificates.Table {
	return certificates.Table{
		Name: "tangents", Columns: density.Columns(functions...),
		Meaning: "the stationary density, and then its derivative in each parameter, approximated by a polynomial on each cell",
	}
}
