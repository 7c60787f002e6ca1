package stages

import (
	"context"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/publication"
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
	material := &publication.Material{Frame: publication.Frame{X: floatAxis(system.Frame.X), Y: floatAxis(system.Frame.Y)}}
	for _, piece := range system.Pieces {
		material.Pieces = append(material.Pieces, floatPiece(piece))
	}
	material.Comparison, err = measure.Comparison(ctx, p, system, run, verified)
	return material, err
}

// floatPiece gives a figure the formulas of a piece, in floating point.
func floatPiece(p *dynamics.Piece) publication.Piece {
	core, image := p.Core(), p.ImageCore()
	piece := publication.Piece{
		Lo: core.Lo, Hi: core.Hi,
		T:     func(x float64) float64 { return p.T.Float(x, 0) },
		Slope: func(x float64) float64 { return p.DT.Float(x, 0) },
		Preimage: func(t float64) (float64, bool) {
			if !(image.Lo <= t && t <= image.Hi) {
				return 0, false
			}
			return p.InverseFloat(t), true
		},
	}
	if p.G != nil {
		piece.G = p.G.Float
	}
	return piece
}

func floatAxis(axis problem.Axis) publication.Axis {
	return publication.Axis{Origin: axis.Origin.Enclosure().Mid(), Length: axis.Length.Enclosure().Mid()}
}
