package stages

import (
	"context"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/growth"
	"github.com/ergocert/ergocert/stages/internal/induced"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/sketch"
	"github.com/ergocert/ergocert/stages/measure"
)

// Material computes what the report on a verified run needs beside its claims. It serves ergocert.Report.
func Material(ctx context.Context, run *certificates.Run, verified map[string]certificates.Claim) (*publication.Material, error) {
	p, err := problem.Parse(certificates.ProblemPath, run.Problem(), nil)
	if err != nil {
		return nil, err
	}
	first, _ := run.Certificate(certificates.Measure)
	kind := draft.KindOf(first)
	material := &publication.Material{Frame: publication.Frame{X: floatAxis(p.Frame.X), Y: floatAxis(p.Frame.Y)}, Noise: sketch.Noise(p.Noise)}
	if material.Density, err = storedDensity(run, kind); err != nil {
		return nil, err
	}
	if material.Eigenfunctions, err = growth.Eigenfunctions(run, p.Questions().Growth()); err != nil {
		return nil, err
	}
	if kind != draft.Expanding {
		material.Graph, material.Unbounded = sketch.Graph(p), kind == draft.Induced
		if laps, err := dynamics.Laps(p); err == nil && p.Open {
			material.Survivors = sketch.Survivors(laps)
			material.Escapes = sketch.Escapes(material.Survivors[0])
		} else if err == nil && p.HasFibre() {
			material.Pieces = sketch.Pieces(laps)
		}
		return material, nil
	}
	system, err := dynamics.New(p)
	if err != nil {
		return nil, err
	}
	material.Pieces = sketch.Pieces(system)
	material.Graph = material.Pieces
	material.Comparison, err = measure.Comparison(ctx, p, system, run, verified)
	return material, err
}

// storedDensity returns the density of a run, or nil if it has none.
func storedDensity(run *certificates.Run, kind draft.Kind) (*publication.Piecewise, error) {
	if kind == draft.Bare {
		return nil, nil
	}
	table, err := run.Table(certificates.Measure, "density")
	if kind == draft.Induced {
		if table, err = run.Table(certificates.Measure, induced.TableName); err == nil {
			table, err = induced.Flattened(table)
		}
	}
	if err != nil {
		return nil, err
	}
	return publication.ReadPiecewise(table)
}

func floatAxis(axis problem.Axis) publication.Axis {
	return publication.Axis{Origin: axis.Origin.Enclosure().Mid(), Length: axis.Length.Enclosure().Mid()}
}
