package fibres

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// weights is the rule of quadrature: the measure μ̂, whose fibre over x has the mass m_i(x) at each node y_i.
type weights struct {
	nodes     []float64             // y_i, in [0,1]
	functions []*piecewise.Function // m_i
	mesh      []dynamics.Span       // of each of them
}

// newWeights checks the nodes, and that the rows hold a function for each, all on one mesh.
func newWeights(nodes []float64, rows piecewise.Rows) (*weights, error) {
	if !(slices.Min(nodes) >= 0 && slices.Max(nodes) <= 1) {
		return nil, proof.Fail("fibre-nodes", "the nodes must lie in [0,1]")
	}
	cells := len(rows.Lo) / len(nodes)
	if cells*len(nodes) != len(rows.Lo) {
		return nil, proof.Fail("fibre-rows", "%d rows of weights cannot be shared equally among %d nodes", len(rows.Lo), len(nodes))
	}
	w := &weights{nodes: nodes}
	for j := range nodes {
		m, err := piecewise.New(rows.Slice(j*cells, (j+1)*cells))
		if err != nil {
			return nil, err
		}
		if w.functions = append(w.functions, m); !slices.Equal(m.Mesh, w.functions[0].Mesh) {
			return nil, proof.Fail("fibre-mesh", "the weights of the nodes 0 and %d are on different meshes", j)
		}
	}
	w.mesh = w.functions[0].Mesh
	return w, nil
}

// norms bounds Σ‖m_i‖ and ‖f̃ − Σm_i‖.
func (w *weights) norms(ctx context.Context, density *piecewise.Function) (mass, drift ball.Upper, err error) {
	for cell, span := range w.mesh {
		for source, x := range piecewise.Parts(density.Mesh, span) {
			if err := work.Spend(ctx, len(w.nodes)*piecewise.ModelCost); err != nil {
				return unknown, unknown, err
			}
			excess := density.Model(source, x).Neg()
			for _, m := range w.functions {
				model := m.Model(cell, x)
				mass, excess = mass.Add(x.Length().Hi().Mul(model.MeanAbs())), excess.Add(model)
			}
			drift = drift.Add(x.Length().Hi().Mul(excess.MeanAbs()))
		}
	}
	return mass, drift, nil
}

// lines gives models of a formula along lines of constant y, over one model of x.
type lines struct {
	steps  []formula.Step
	models []taylor.Model
}

// alongLines evaluates the steps without y.
func alongLines(steps []formula.Step, x taylor.Model) lines {
	l := lines{steps, make([]taylor.Model, len(steps))}
	l.run(false, x)
	return l
}

func (l lines) at(y float64) taylor.Model {
	l.run(true, taylor.Constant(ball.Exact(y)))
	return l.models[len(l.models)-1]
}

func (l lines) run(withY bool, variable taylor.Model) {
	for i := range l.steps {
		switch step := &l.steps[i]; {
		case step.Formula.HasY() != withY:
		case step.Op == formula.OpX || step.Op == formula.OpY:
			l.models[i] = variable
		case step.Op == formula.OpConstant:
			l.models[i] = taylor.Constant(step.Value.Ball())
		default:
			l.models[i] = step.Taylor(l.models[step.A], l.models[step.B])
		}
	}
}
