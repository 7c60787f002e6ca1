package piecewise

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Primitive is F(x), the integral of a Function from 0 to x. On each cell it is an exact float, the base, plus a small rest.
// So the mass between two near points loses no digits to the mass before them.
type Primitive struct {
	g     *Function
	bases []float64
	rests []taylor.Model // in the coordinate of the cell
}

// Primitive returns the primitive of g.
func (g *Function) Primitive() *Primitive {
	f := &Primitive{g, make([]float64, len(g.Mesh)), make([]taylor.Model, len(g.Mesh))}
	base, carry := 0.0, ball.Exact(0) // their sum contains F at the left edge
	for i, cell := range g.Mesh {
		rest, atLeft, mass := &f.rests[i], ball.Exact(0), ball.Exact(0)
		for j, c := range g.polynomials[i] {
			term := ball.Exact(c).Mul(cell.Length()).Div(ball.Exact(float64(2 * (j + 1))))
			*rest = rest.Widen(term.Radius())
			rest.Mid[j+1] = term.Mid
			if j%2 == 0 {
				atLeft, mass = atLeft.Sub(term), mass.Add(term.Mul(two))
			} else {
				atLeft = atLeft.Add(term)
			}
		}
		f.bases[i], *rest = base, rest.Add(taylor.Constant(carry.Sub(atLeft)))
		next := base + mass.Mid
		base, carry = next, carry.Add(ball.Exact(base).Sub(ball.Exact(next)).Add(mass))
	}
	return f
}

// Compose returns a base and a model of F − base at x, for a model of points that lie in cell i.
func (f *Primitive) Compose(i int, x taylor.Model) (base float64, rest taylor.Model) {
	used := f.rests[i].Mid[:len(f.g.polynomials[i])+1]
	return f.bases[i], taylor.Polynomial(used, f.g.localModel(i, x)).Widen(ball.AtMost(f.rests[i].Rad))
}

// Values returns a base and a ball that contains F − base on x, which lies in [0,1]. It may be a point.
func (f *Primitive) Values(x dynamics.Span) (base float64, rest ball.Ball) {
	first := CellAfter(f.g.Mesh, x.Lo)
	for i := first; i == first || i < len(f.g.Mesh) && f.g.Mesh[i].Lo < x.Hi; i++ {
		part := x.Meet(f.g.Mesh[i])
		own, model := f.Compose(i, taylor.Variable(part.Lo, part.Hi))
		if here := ball.Exact(own).Sub(ball.Exact(f.bases[first])).Add(model.Range()); i == first {
			rest = here
		} else {
			rest = ball.Hull(rest, here)
		}
	}
	return f.bases[first], rest
}

// Less returns a function near g − h, for an h on the same mesh, and a bound on the L¹ distance between the two.
func (g *Function) Less(h *Function) (_ *Function, rounding ball.Upper, err error) {
	rows := Rows{Coefficients: make([][]float64, maxDegree+1)}
	for i, cell := range g.Mesh {
		var own, other taylor.Model
		copy(own.Mid[:], g.polynomials[i])
		copy(other.Mid[:], h.polynomials[i])
		difference := own.Sub(other)
		rows.Lo, rows.Hi = append(rows.Lo, cell.Lo), append(rows.Hi, cell.Hi)
		for j := range rows.Coefficients {
			rows.Coefficients[j] = append(rows.Coefficients[j], difference.Mid[j])
		}
		rounding = rounding.Add(cell.Length().Hi().Times(difference.Rad))
	}
	difference, err := New(rows)
	return difference, rounding, err
}
