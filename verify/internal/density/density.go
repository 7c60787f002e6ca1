// Package density holds the stored density f̃, and bounds its residual (Lemma D7) and its distance from a
// step function (Lemma D8). It follows docs/mathematics/density.md.
package density

import (
	"context"
	"math"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/system"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

const massTolerance = 1e-9

var one, two = ball.Exact(1), ball.Exact(2)

// Density is f̃: on Mesh[i] a polynomial in s, which runs over [−1,1] there.
type Density struct {
	Mesh           []system.Span // tiles [0,1] in order
	Mass           ball.Ball     // contains ∫f̃
	Sup, Variation float64       // at least sup|f̃| and Var f̃

	polynomials [][]float64
}

// New checks the mesh and the mass. The coefficient of sʲ on cell i is coefficients[j][i].
func New(lo, hi []float64, coefficients [][]float64) (*Density, error) {
	mesh, err := proof.Tiling("mesh", lo, hi)
	if err != nil {
		return nil, err
	}
	d := &Density{Mesh: mesh, polynomials: make([][]float64, len(mesh))}
	masses := make([]ball.Ball, len(mesh))
	var variation, before ball.Ball
	for i, cell := range mesh {
		var model taylor.Model
		var swing ball.Ball // Σ_(j≥1)|c_j|; each power of s varies by 2
		used := 1
		for j, column := range coefficients {
			if model.Mid[j] = column[i]; j > 0 && column[i] != 0 {
				swing, used = swing.Add(ball.Exact(math.Abs(column[i]))), j+1
			}
		}
		d.polynomials[i] = model.Mid[:used]
		masses[i], d.Sup = model.Mean().Mul(cell.Length()), max(d.Sup, model.Range().Mag())
		variation = variation.Add(d.at(i, one.Neg()).Sub(before).Abs()).Add(two.Mul(swing))
		before = d.at(i, one)
	}
	d.Mass, d.Variation = ball.Sum(masses), variation.Add(before.Abs()).Hi()
	if excess := d.Mass.Sub(one).Mag(); !(excess <= massTolerance) {
		return nil, proof.Fail("density-mass", "|∫f̃ − 1| ≤ %g fails: the left side may be %.3g", massTolerance, excess)
	}
	return d, nil
}

// at encloses the polynomial of cell i.
func (d *Density) at(i int, s ball.Ball) (sum ball.Ball) {
	for j := len(d.polynomials[i]) - 1; j >= 0; j-- {
		sum = sum.Mul(s).Add(ball.Exact(d.polynomials[i][j]))
	}
	return sum
}

// cellAfter returns the cell that holds the points just right of x, or the last cell.
func (d *Density) cellAfter(x float64) int {
	return sort.Search(len(d.Mesh)-1, func(i int) bool { return x < d.Mesh[i].Hi })
}

// local encloses the coordinate s of the point x in cell i.
func (d *Density) local(i int, x float64) ball.Ball {
	return two.Mul(ball.Exact(x).Sub(ball.Exact(d.Mesh[i].Lo))).Div(d.Mesh[i].Length()).Sub(one)
}

// compose is a model of the polynomial of cell i at x.
func (d *Density) compose(i int, x taylor.Model) taylor.Model {
	s := x.Sub(taylor.Constant(ball.Exact(d.Mesh[i].Lo))).Mul(taylor.Constant(two.Div(d.Mesh[i].Length()))).Sub(taylor.Constant(one))
	return taylor.Polynomial(d.polynomials[i], s)
}

// Model is a model of f̃ on a part x of cell i.
func (d *Density) Model(i int, x system.Span) taylor.Model {
	return d.compose(i, taylor.Variable(x.Lo, x.Hi))
}

// parts calls visit for each cell whose interior x meets, with the common part.
func (d *Density) parts(x system.Span, visit func(i int, part system.Span)) {
	for i := d.cellAfter(x.Lo); i < len(d.Mesh) && d.Mesh[i].Lo < x.Hi; i++ {
		visit(i, system.Span{Lo: max(x.Lo, d.Mesh[i].Lo), Hi: min(x.Hi, d.Mesh[i].Hi)})
	}
}

// values contains f̃ almost everywhere on x, which lies in [0,1].
func (d *Density) values(x system.Span) ball.Ball {
	hull, first := ball.Exact(0), true
	d.parts(x, func(i int, part system.Span) {
		if here := d.at(i, ball.Hull(d.local(i, part.Lo), d.local(i, part.Hi))); first {
			hull, first = here, false
		} else {
			hull = ball.Hull(hull, here)
		}
	})
	return hull
}

// Integral contains the integral of f̃ from lo to hi, in [0,1].
func (d *Density) Integral(lo, hi float64) (sum ball.Ball) {
	d.parts(system.Span{Lo: lo, Hi: hi}, func(i int, part system.Span) {
		sum = sum.Add(d.Model(i, part).Mean().Mul(part.Length()))
	})
	return sum
}

// StepDistance bounds ‖f̃ − h‖, where h spreads the masses evenly over the cells of a grid (Lemma D8).
func (d *Density) StepDistance(ctx context.Context, masses []float64) (float64, error) {
	const chunk = 4096
	grid, sums := proof.Grid(len(masses)), make([]ball.Ball, proof.Count(len(masses), chunk))
	err := proof.Chunks(ctx, len(masses), chunk, func(index, lo, hi int) error {
		for k := lo; k < hi; k++ {
			height := ball.Exact(masses[k]).Div(grid.Cell(k).Length())
			d.parts(grid.Cell(k), func(i int, part system.Span) {
				sums[index] = sums[index].Add(d.distance(i, part, height, 8))
			})
		}
		return nil
	})
	return ball.Sum(sums).Hi(), err
}

// distance contains |x|·(√(a² + b²/3) + sup|ρ|), where f̃ − height = a + b·s + ρ on a part x of cell i.
// It halves x, to the given depth, while ρ counts.
func (d *Density) distance(i int, x system.Span, height ball.Ball, depth int) ball.Ball {
	reach := x.Length().Div(d.Mesh[i].Length())
	centre := d.local(i, x.Lo).Add(reach)
	// Horner's rule on p(centre + t) = a + b·t + t²·(at most bend), for |t| ≤ reach and |centre + t| ≤ 1.
	var a, b ball.Ball
	bend := 0.0
	for j := len(d.polynomials[i]) - 1; j >= 0; j-- {
		bend += math.Abs(b.Mid) + b.Rad
		a, b = a.Mul(centre).Add(ball.Exact(d.polynomials[i][j])), b.Mul(centre).Add(a)
	}
	a, b = ball.Exact(a.Sub(height).Mag()), ball.Exact(b.Mul(reach).Mag())
	linear := ball.Exact(a.Mul(a).Add(b.Mul(b).Div(ball.Exact(3))).Hi()).Sqrt()
	rest := ball.Ball{Mid: bend, Rad: bend * 0x1p-48}.Mul(reach).Mul(reach) // the sum has at most 26 roundings
	if left, right, ok := x.Halves(); ok && depth > 0 && rest.Mid > max(linear.Mid/50, 1e-15) {
		return d.distance(i, left, height, depth-1).Add(d.distance(i, right, height, depth-1))
	}
	return linear.Add(rest).Mul(x.Length())
}
