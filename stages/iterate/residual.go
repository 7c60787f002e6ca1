package iterate

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

// Lemma Q6. Let S lie in one column, with fibre σ, and let each piece b either miss S or bring it from
// an interval X_b of one column, whose row r has the mass u_(b,r) for each unit of width. Then the
// integral of |Lμ̃ − μ̃| over S is at most the sum of
//
//	fibres:   |S|·|Σ w_b·u_(b,r)·δ(g_(b,r)) − σ|,
//	columns:  Σ u_(b,r)·(|S|·sup|w − w_b|·|g_(b,r) − ½| + |X_b|·sup|G(x,y_r) − g_(b,r)|),
//	rows:     Σ u_(b,r)·|X_b|·sup|∂G/∂y|·h_r/4.

// residual is a bound on V(Lμ̃ − μ̃), term by term.
type residual struct{ fibres, columns, rows float64 }

func (r *residual) total() float64 {
	return interval.AddUp(r.fibres, interval.AddUp(r.columns, r.rows))
}

func (r *residual) add(other residual) {
	r.fibres = interval.AddUp(r.fibres, other.fibres)
	r.columns = interval.AddUp(r.columns, other.columns)
	r.rows = interval.AddUp(r.rows, other.rows)
}

// boundResidual bounds V(Lμ̃ − μ̃) for one step of F. It calls advance as columns are finished.
func boundResidual(ctx context.Context, system *dynamics.System, measure *plane.Measure, advance func(int)) (residual, error) {
	pieces := transfer.OfDensities(system).Sources(measure.Columns)
	var programs []*formula.Program
	for _, piece := range system.Pieces {
		programs = append(programs, formula.NewProgram(piece.G), formula.NewProgram(piece.GY))
	}
	columns := int(measure.Columns)
	densities := make([]float64, columns)
	for column := range densities {
		densities[column] = measure.ColumnDensity(column).Hi
	}
	sums, err := parallel.Collect(ctx, columns, (columns+255)/256, func(lo, hi int) (residual, error) {
		worker := &integrator{measure: measure, densities: densities, pieces: pieces, contraction: system.Contraction}
		for _, program := range programs {
			worker.frames = append(worker.frames, program.NewFrame())
		}
		for column := lo; column < hi; column++ {
			if err := worker.addColumn(ctx, column); err != nil {
				return residual{}, err
			}
		}
		advance(hi - lo)
		return worker.sum, nil
	})
	var total residual
	for _, sum := range sums {
		total.add(sum)
	}
	return total, err
}

// integrator adds up the bound of Lemma Q6. It belongs to one goroutine.
type integrator struct {
	measure     *plane.Measure
	densities   []float64 // at least the marginal density of μ̃ on each column
	pieces      []*transfer.Sources
	frames      []*formula.Frame // G and ∂G/∂y of each piece, in turn
	contraction float64
	sum         residual

	points []float64
	atoms  []atom
}

// addColumn cuts a column at the images of edges and of ends of pieces, and adds the bound on each part.
func (in *integrator) addColumn(ctx context.Context, column int) error {
	t := in.measure.Columns.Cell(column)
	in.points = append(in.points[:0], t.Lo, t.Hi)
	for _, piece := range in.pieces {
		from, to := piece.Meeting(t)
		for _, cut := range piece.Cuts[from:to] {
			in.points = append(in.points, max(cut.Lo, t.Lo), min(cut.Hi, t.Hi))
		}
	}
	slices.Sort(in.points)
	points := slices.Compact(in.points)
	for i := range len(points) - 1 {
		if err := ctx.Err(); err != nil {
			return err
		}
		s := interval.Interval{Lo: points[i], Hi: points[i+1]}
		if in.isSliver(s) {
			in.addSliver(column, s)
		} else {
			in.addSegment(column, s)
		}
	}
	return nil
}

// isSliver reports whether a cut may lie inside s.
func (in *integrator) isSliver(s interval.Interval) bool {
	return slices.ContainsFunc(in.pieces, func(piece *transfer.Sources) bool {
		from, to := piece.Meeting(s)
		return from < to
	})
}

// addSliver uses |ν| ≤ ½·(total mass of ν), with the bound on w and the densest column that s may come from.
func (in *integrator) addSliver(column int, s interval.Interval) {
	mass := in.densities[column]
	for _, piece := range in.pieces {
		densest := 0.0
		for i, to := piece.Meeting(s); i <= to; i++ {
			if source, ok := piece.Below(i); ok {
				densest = max(densest, in.densities[source])
			}
		}
		mass = interval.AddUp(mass, interval.MulUp(densest, piece.MaxWeight))
	}
	in.sum.add(residual{columns: interval.MulUp(s.Width(), interval.MulUp(mass, 0.5))})
}

// addSegment uses Lemma Q6, on an interval without a cut.
func (in *integrator) addSegment(column int, s interval.Interval) {
	in.atoms = in.atoms[:0]
	for _, piece := range in.pieces {
		if source, ok := piece.Source(s); ok {
			in.addArrivals(piece.Piece, source, s)
		}
	}
	in.sum.add(residual{fibres: interval.MulUp(s.Width(), fibreDistance(in.atoms, in.measure, column))})
}

// addArrivals makes an atom for each cell of the column from which a piece brings s, and adds the cost
// of putting that atom in the place of the cell's image.
func (in *integrator) addArrivals(piece *dynamics.Piece, source int, s interval.Interval) {
	x, _ := interval.Intersect(piece.Preimage(s), in.measure.Columns.Cell(source))
	heights, slopes := in.frames[2*piece.Index], in.frames[2*piece.Index+1]
	heights.SetX(x)
	slopes.SetX(x)
	enclose := func(e *formula.Expr, frame *formula.Frame, y interval.Interval) interval.Interval {
		if plain := frame.Eval(y)[0]; plain.IsFinite() {
			return plain
		}
		return piece.Enclose(e, x, y)
	}
	width := interval.Point(in.measure.Columns.Width(source))
	w := piece.Enclose(piece.W, x, dynamics.Unit).Within(interval.Interval{Hi: piece.MaxW})
	scale := interval.Point(w.Mid()).Div(width)

	var leverage, drift, thickness float64 // sums over the cells, weighted by mass
	masses := in.measure.MassesOf(source)
	for i, row := range in.measure.RowsOf(source) {
		mass, y := masses[i], in.measure.Rows.Cell(int(row))
		if mass == 0 {
			continue
		}
		g := enclose(piece.G, heights, y.Centre()).Within(dynamics.Unit)
		slope := enclose(piece.GY, slopes, y).Within(interval.New(-in.contraction, in.contraction)).Mag()
		at := g.Mid()
		in.atoms = append(in.atoms, atom{at, scale.Scale(mass)})
		leverage = interval.AddUp(leverage, interval.MulUp(mass, interval.SubUp(max(at, 0.5), min(at, 0.5))))
		drift = interval.AddUp(drift, interval.MulUp(mass, g.Rad()))
		thickness = interval.AddUp(thickness, interval.MulUp(mass, interval.MulUp(slope, y.Width())))
	}
	share := interval.DivUp(x.Width(), width.Lo)
	weightError := interval.DivUp(interval.MulUp(s.Width(), w.Rad()), width.Lo)
	in.sum.add(residual{
		columns: interval.AddUp(interval.MulUp(weightError, leverage), interval.MulUp(share, drift)),
		rows:    interval.MulUp(share, interval.MulUp(thickness, 0.25)),
	})
}
