package gaussian

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/eigen"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const (
	// A damping is −log ρ at the first wave that is left out: for floats, and the most for many digits.
	floatDamping, mostDamping = 38, 200
	mostWaves                 = 512
	lastAttempt               = 3
	// block is the number of nodes whose waves are held at once.
	block = 1024
)

// Spectrum finds the witness for statistics.eigenvalues.
func Spectrum(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	count := in.Problem.Statistics.Eigenvalues
	withheld := func(reason error) (*stage.Output, error) {
		out := stage.NewOutput()
		for k := 1; k <= count; k++ {
			re, im := claims.Eigenvalue(k)
			leaveOut(out, re, reason)
			leaveOut(out, im, reason)
		}
		return out, nil
	}
	if err := obstacle(in); err != nil || count == 0 {
		return withheld(err)
	}
	defer in.Progress("eigenvalues", 1).Done()
	m, frequencies, err := matrix(ctx, in)
	if err != nil {
		return withheld(err)
	}
	spectrum, err := eigen.Find(m)
	for attempt := 0; spectrum != nil && attempt <= lastAttempt; attempt++ {
		out := stage.NewOutput()
		if out.Tables, err = spectrum.Tables(count, attempt); err != nil {
			continue
		}
		out.Settings["frequencies"] = int64(frequencies)
		if first, _ := claims.Eigenvalue(1); in.Problem.Width > 0 {
			out.Aims[first] = in.Problem.Width
		}
		if _, err = in.Ask(ctx, out); !stage.Refused(err) {
			return out, err
		}
	}
	return withheld(err)
}

// matrix returns P in the waves ρ_j·e_j of Lemma O9, as far as they count in floats, and the frequencies that the verifier needs.
func matrix(ctx context.Context, in *stage.Input) (_ *mat.Dense, frequencies int, err error) {
	s, err := shapeFor(in.Problem.Noise, floats.bits)
	if err != nil {
		return nil, 0, err
	}
	sigma, rate, kinds := in.Problem.Noise.Sigma.Enclosure().Mid(), 2*math.Pi/float64(s.mirrors), 3-s.mirrors
	frequenciesFor := func(damping float64) int { return max(int(2*math.Sqrt(damping)/(rate*sigma))+1, 3) }
	frequencies = frequenciesFor(floatDamping)
	waves := 1 + kinds*(frequencies-1)
	if waves > mostWaves {
		return nil, 0, fmt.Errorf("so small a noise needs a matrix of %d waves, past the limit of %d", waves, mostWaves)
	}
	if width := in.Problem.Width; width > 0 {
		frequencies = max(frequencies, min(frequenciesFor(min(18-math.Log(width), mostDamping)), mostWaves/kinds))
	}
	nodes, err := quadrature(ctx, floats, in.System, sigma/2, evenEdges(sigma))
	if err != nil {
		return nil, 0, err
	}
	wave := func(j int, x float) float64 {
		omega := rate * float64((j+kinds-1)/kinds)
		sin, cos := math.Sincos(omega * float64(x))
		if kinds == 2 && j > 0 && j%2 == 0 {
			cos = sin
		}
		return cos * math.Exp(-omega*omega*sigma*sigma/4)
	}
	sum, part := mat.NewDense(waves, waves, nil), &mat.Dense{}
	for from := 0; from < len(nodes) && ctx.Err() == nil; from += block {
		some := nodes[from:min(from+block, len(nodes))]
		rows, columns := mat.NewDense(waves, len(some), nil), mat.NewDense(len(some), waves, nil)
		for i, n := range some {
			for j := range waves {
				rows.Set(j, i, float64(min(j+1, 2))*wave(j, n.image))
				columns.Set(i, j, float64(n.weight)*wave(j, n.x))
			}
		}
		part.Mul(rows, columns)
		sum.Add(sum, part)
	}
	return sum, frequencies, ctx.Err()
}
