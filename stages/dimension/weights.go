package dimension

import (
	"context"
	"fmt"
	"maps"
	"strconv"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/fibres"
	"github.com/ergocert/ergocert/stages/internal/mean"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// fallbacks say why a mean is no sharper, after the name of its claim.
var fallbacks = map[fibres.Verdict]string{
	fibres.Rough: "is enclosed from the cells, since its formula is not smooth enough in y for the weights along the fibres: it " +
		"has a kink or a singularity on the fibre or very near it. A finer grid.x and grid.y narrow it.",
	fibres.RoughFibre: "is enclosed from the cells, since G is not smooth enough in y for the weights along the fibres: it has a " +
		"kink, a singularity or a sharp bend on the fibre or very near it. A finer grid.x and grid.y narrow it.",
	fibres.Beaten: "is enclosed from the cells, since the weights along the fibres do no better within their limits. A finer grid.x " +
		"and grid.y narrow it.",
	fibres.Limited: "is wider than accuracy.density asks, since the weights along the fibres met their limit on nodes and cells: " +
		"a formula varies fast, or has a singularity near the fibre.",
}

// addWeights narrows the averages of the functions of y by the weights of docs/mathematics/fibres.md, and claims them anew.
func addWeights(ctx context.Context, in *stage.Input, m *measure, averages map[string]average, out *stage.Output) error {
	var names []string
	var functions []fibres.Function
	offer := func(index int, name string, phi mean.Function) {
		if cells := averages[name].fibre; phi.HasY() {
			names = append(names, name)
			functions = append(functions, fibres.Function{Index: index, Parts: phi, Rival: cells.Enclosure().Rad()})
		}
	}
	offer(fibres.Contraction, claims.StableExponent, in.System.OnPieces(contraction))
	for i, observable := range in.Problem.Observables {
		offer(i+1, claims.Observable(observable.Name), in.System.Observables[observable.Name])
	}
	if len(functions) == 0 {
		return nil
	}
	progress := in.Progress("weights along the fibres", 1)
	defer progress.Done()
	base, err := loadBase(in, m)
	if err != nil {
		return err
	}
	witness, means, err := fibres.Find(ctx, base, functions)
	if err != nil {
		return err
	}
	for i, name := range names {
		if reason := fallbacks[means[i].Verdict]; reason != "" {
			out.Remarks.Notes = append(out.Remarks.Notes, fmt.Sprintf("%s %s", name, reason))
		}
		if a := averages[name]; means[i].Served() {
			a.fibre, a.weights = mean.Mean{Stored: means[i].Value, Error: means[i].Error()}, means[i]
			averages[name] = a
			a.state(name, out)
		}
	}
	if len(witness.Tables) > 0 {
		if out.Settings == nil {
			out.Settings = map[string]int64{}
		}
		maps.Copy(out.Settings, witness.Settings)
		out.Format, out.Tables = 2, append(out.Tables, witness.Tables...)
	}
	return nil
}

func loadBase(in *stage.Input, m *measure) (fibres.Base, error) {
	base := fibres.Base{System: in.System, DensityError: m.l1Error, Accuracy: in.Problem.Accuracy}
	variation, err := in.Claim(certificates.Measure, claims.DensityVariation)
	if err != nil {
		return base, err
	}
	residual, err := in.OfFloats(claims.DensityResidual)
	if err != nil {
		return base, err
	}
	base.Variation, base.Residual = in.System.Frame.X.Stretch(variation.Hi), residual.Hi
	base.Density, err = plane.LoadDensity(in)
	return base, err
}

// weightTerms splits the width that comes from the weights, times scale, by the terms of Lemma F4.
func (a average) weightTerms(scale float64) []certificates.BudgetTerm {
	w, share := a.weights, 2*scale*a.fibre.Error/a.weights.Error()
	return []certificates.BudgetTerm{
		stage.Term("residual of the weights along the fibres", share*w.Residual, "accuracy.density"),
		stage.Term("what "+strconv.Itoa(w.Nodes)+" nodes in y leave out", share*w.Truncation, "accuracy.density"),
		stage.Term("error of the density, along the fibres", share*w.Marginal, "accuracy.density"),
		stage.Term("integration against the weights", float64(scale*a.fibre.Stored.Width())+float64(share*w.Rim), "accuracy.density"),
	}
}
