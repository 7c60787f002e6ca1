package stages

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/measure"
)

// Material computes what the report on a verified run needs beside its claims. It serves ergocert.Report.
func Material(ctx context.Context, run *certificates.Run, verified map[string]certificates.Claim) (*publication.Material, error) {
	p, err := problem.Parse(certificates.ProblemPath, run.Problem(), nil)
	if err != nil {
		return nil, err
	}
	system, err := dynamics.New(p)
	if err != nil {
		return nil, err
	}
	material := &publication.Material{}
	for _, piece := range system.Pieces {
		material.Curves = append(material.Curves, sampleCurve(piece, max(8, 600/len(system.Pieces))))
	}
	material.Comparison, material.Published, err = measure.Comparison(ctx, p, system, run, verified)
	return material, err
}

// sampleCurve takes points that crowd towards the ends of the piece, where it may be singular.
func sampleCurve(p *dynamics.Piece, count int) (curve publication.Curve) {
	core := p.Core()
	for i := range count + 1 {
		share := float64((1 - approx.Cos(math.Pi*float64(i)/float64(count))) / 2)
		x := core.Lo + float64((core.Hi-core.Lo)*min(max(share, 1e-12), 1-1e-12))
		t := p.T.Float(x, 0)
		if math.IsNaN(t) {
			continue
		}
		curve.X, curve.T = append(curve.X, x), append(curve.T, t)
		if p.G != nil {
			curve.Bottom, curve.Top = append(curve.Bottom, p.G.Float(x, 0)), append(curve.Top, p.G.Float(x, 1))
		}
	}
	return curve
}
