package eigen

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/sequence"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Nothing here needs a proof: it brings guesses in floats to many digits. Each step takes a residual with long numbers, and
// finds its correction in floats.

const (
	mostPowers = 2000
	mostSteps  = 80
)

// decayed reports whether more powers would gain little.
func decayed(total, defect ball.Upper) bool { return total.Float() <= (1+defect.Float())/2 }

// guessInverse is Gauss-Jordan elimination by columns, with pivoting.
func guessInverse(ctx context.Context, m matrix) matrix {
	n, both := len(m), identity(len(m))
	for j := range both {
		both[j] = append(both[j], m[j]...)
	}
	for k := 0; k < n && work.Spend(ctx, 2*n*n) == nil; k++ {
		for j := k + 1; j < n; j++ {
			if math.Abs(both[j][n+k]) > math.Abs(both[k][n+k]) {
				both[j], both[k] = both[k], both[j]
			}
		}
		pivot, scale := both[k], 1/both[k][n+k]
		for i := range pivot {
			pivot[i] *= scale
		}
		for j, column := range both {
			if j != k {
				addMultiple(column, -column[n+k], pivot)
			}
		}
	}
	for j := range both {
		both[j] = both[j][:n]
	}
	return both
}

func addMultiple(sum []float64, factor float64, v []float64) {
	for i, entry := range v {
		sum[i] += float64(factor * entry)
	}
}

// refine solves a linear equation, given about the inverse of its matrix.
func refine(ctx context.Context, p *multi.Precision, inverse matrix, residual func(sequence.Vector) sequence.Vector) sequence.Vector {
	u, before := sequence.Near(p, nil), math.Inf(1)
	for range mostSteps {
		r := residual(u)
		size := r.Mid().Norm().Float()
		if !(r.Radius().Float()/4 < size && size < before/2) || work.Spend(ctx, 100*len(inverse)*len(inverse[0])) != nil {
			break
		}
		u, before = u.Add(sequence.Near(p, inverse.apply(floats([]sequence.Vector{r}, len(inverse))[0]))), size
	}
	return u
}

// polisher is Newton's method for A·X = X·Λ, with a Λ that has only the blocks.
type polisher struct {
	witness
	precision *multi.Precision
	a, left   matrix // about A, and about a left inverse of X
	x, lambda sequence.Operator
}

// polish returns the exact X and W of Lemma E4.
func polish(ctx context.Context, a sequence.Operator, w witness) (x, y sequence.Operator) {
	size, count := len(a.Columns), len(w.right)
	n := &polisher{witness: w, precision: a.Columns[0].Precision(), a: floats(a.Columns, size), left: w.dual.transposed()}
	n.x, n.lambda = n.moved(x, w.right), n.moved(x, n.left.near(ctx, n.a.near(ctx, w.right)))
	best, least := *n, math.Inf(1)
	for step, stalls := 0, 0; step < mostSteps && stalls < 3; step++ {
		image, err := a.Mul(ctx, n.x)
		scaled, errScaled := n.x.Mul(ctx, n.lambda)
		if err != nil || errScaled != nil {
			break
		}
		kept := blockPart(n.lambda, w.blocks)
		residual, stray := floats(image.Sub(scaled).Columns, size), floats(n.lambda.Sub(kept).Columns, count)
		miss := residual.norm().Add(stray.norm()).Float()
		if !(miss < least/2) {
			stalls++
		}
		if miss < least {
			best, least = *n, miss
		}
		if !(miss > image.Columns[count-1].Radius().Float()/4) {
			break
		}
		n.step(ctx, residual, stray, floats(kept.Columns, count))
	}
	return best.x, best.deflation(ctx)
}

// moved returns an exact operator near a + change. An a without columns stands for 0.
func (n *polisher) moved(a sequence.Operator, change matrix) (sum sequence.Operator) {
	for j, column := range change {
		v := sequence.Near(n.precision, column)
		if len(a.Columns) > 0 {
			v = v.Add(a.Columns[j])
		}
		sum.Columns = append(sum.Columns, v.Mid())
	}
	return sum
}

// step adds U + X·Z to X. With d the blocks of Λ, and W = d·left, U solves U·d − (A − X·W)·U = residual. That leaves W·U to be
// added to Λ, and Z turns the columns so as to keep Λ in its blocks.
func (n *polisher) step(ctx context.Context, residual, stray, d matrix) {
	x, w, inverse := floats(n.x.Columns, len(n.a)), d.near(ctx, n.left), guessInverse(ctx, d)
	u := newMatrix(len(n.a), len(d))
	for term, k := residual, 0; k < mostPowers/8 && term.norm().Float() > 0x1p-40*residual.norm().Float(); k++ {
		term = term.near(ctx, inverse)
		u.add(1, term)
		term = n.a.near(ctx, term).add(-1, x.near(ctx, w.near(ctx, term)))
	}
	change := w.near(ctx, u)
	z := newMatrix(len(d), len(d))
	for range 2 * slices.MaxFunc(n.blocks, func(a, b block) int { return a.size() - b.size() }).size() {
		z.add(1, n.turn(d.near(ctx, z).add(-1, z.near(ctx, d)).add(1, stray).add(1, change)))
	}
	n.x = n.moved(n.x, u.add(1, x.near(ctx, z)))
	n.lambda = n.moved(n.lambda, change.add(1, d.near(ctx, z)).add(-1, z.near(ctx, d)))
}

// turn solves Z·d − d·Z = c, but for the parts of c between eigenvalues that cannot be told apart. It takes the block of a
// multiple eigenvalue for a diagonal one, and repeating it mends that. Two rows and two columns act on a complex number v as
// v ↦ α·v + β·v̄, and each of the two parts has an equation of its own.
func (n *polisher) turn(c matrix) matrix {
	type unit struct {
		block
		re, im float64
	}
	var units []unit
	for _, b := range n.blocks {
		re, im := b.centre(n.lambda)
		if b.pair {
			units = append(units, unit{b, re.Near(0), -im.Near(0)})
		}
		for j := b.first; j <= b.last && !b.pair; j++ {
			units = append(units, unit{block{first: j, last: j}, re.Near(0), 0})
		}
	}
	z := newMatrix(len(c), len(c))
	for _, rows := range units {
		for _, columns := range units {
			var e [2][2]float64
			each := func(visit func(i, j int, entry, result *float64)) {
				for i := rows.first; i <= rows.last; i++ {
					for j := columns.first; j <= columns.last; j++ {
						visit(i-rows.first, j-columns.first, &c[j][i], &z[j][i])
					}
				}
			}
			each(func(i, j int, entry, _ *float64) { e[i][j] = *entry })
			a, b, p, q := rows.re, rows.im, columns.re, columns.im
			scale := math.Abs(a) + math.Abs(b)
			alphaRe, alphaIm := overGap(e[0][0]+e[1][1], e[1][0]-e[0][1], p-a, q-b, scale)
			betaRe, betaIm := overGap(e[0][0]-e[1][1], e[1][0]+e[0][1], p-a, -q-b, scale)
			e = [2][2]float64{{alphaRe + betaRe, betaIm - alphaIm}, {alphaIm + betaIm, alphaRe - betaRe}}
			each(func(i, j int, _, result *float64) { *result = e[i][j] / 2 })
		}
	}
	return z
}

// overGap divides a complex number by the gap between two eigenvalues of about this size, or returns 0 if that is too narrow.
func overGap(re, im, gapRe, gapIm, scale float64) (float64, float64) {
	if gap := math.Abs(gapRe) + math.Abs(gapIm); !(gap > 0x1p-40*scale && gap > 16*(math.Abs(re)+math.Abs(im))) {
		return 0, 0
	}
	square := float64(gapRe*gapRe) + float64(gapIm*gapIm)
	return (float64(re*gapRe) + float64(im*gapIm)) / square, (float64(im*gapRe) - float64(re*gapIm)) / square
}

// deflation returns an exact W with W·X near Λ.
func (n *polisher) deflation(ctx context.Context) sequence.Operator {
	w, before := n.moved(sequence.Operator{}, newMatrix(len(n.right), len(n.a))), math.Inf(1)
	for range mostSteps {
		product, err := w.Mul(ctx, n.x)
		if err != nil {
			break
		}
		lack := floats(n.lambda.Sub(product).Columns, len(n.right))
		if !(lack.norm().Float() < before/2) {
			break
		}
		w, before = n.moved(w, lack.near(ctx, n.left)), lack.norm().Float()
	}
	return w
}

// near is times, and 0 once the work must stop.
func (m matrix) near(ctx context.Context, c matrix) matrix {
	if product, err := m.times(ctx, c); err == nil {
		return product
	}
	return newMatrix(len(m[0]), len(c))
}

// add changes m by a multiple of c, and returns it.
func (m matrix) add(factor float64, c matrix) matrix {
	for j := range m {
		addMultiple(m[j], factor, c[j])
	}
	return m
}

func (m matrix) transposed() matrix {
	t := newMatrix(len(m), len(m[0]))
	for j, column := range m {
		for i, entry := range column {
			t[i][j] = entry
		}
	}
	return t
}
