package gaussian

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ergocert/ergocert/stages/internal/eigen"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const (
	// lastDamping is −log ρ at the first wave that is left out.
	lastDamping = 34
	mostWaves   = 512
	// block is the number of nodes whose waves are held at once.
	block = 1024
)

// matrix returns P in the waves ρ_j·e_j of Lemma O7, as far as they count, and the number of their frequencies.
func matrix(ctx context.Context, in *stage.Input) (_ *mat.Dense, frequencies int, err error) {
	s, err := shapeFor(in.Problem.Noise, floats.bits)
	if err != nil {
		return nil, 0, err
	}
	sigma, rate, kinds := in.Problem.Noise.Sigma.Enclosure().Mid(), 2*math.Pi/float64(s.mirrors), 3-s.mirrors
	frequencies = max(int(2*math.Sqrt(lastDamping)/(rate*sigma))+1, 3)
	waves := 1 + kinds*(frequencies-1)
	if waves > mostWaves {
		return nil, 0, fmt.Errorf("so small a noise needs a matrix of %d waves, past the limit of %d", waves, mostWaves)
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
