// Package eigen encloses the largest eigenvalues of a compact operator on ℓ¹, and its fixed point with the derivatives of that.
// It knows nothing of the basis in which the operator is written. It follows docs/mathematics/spectra.md.
//
// Write A = B + XW, where the m columns of X are nearly eigenvectors. If the spectrum of B lies inside a circle, the eigenvalues
// of A outside it are those of the small matrix WX, up to an error that is as small as BX. So none can be missing.
package eigen

import (
	"context"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/sequence"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// The tables of the witness, and their limits.
const (
	valuesTable, vectorsTable, restTable = "spectrum_values", "spectrum_vectors", "spectrum_rest"

	maxValues = 128
)

// Offered reports whether a stage has a witness for Prove.
func Offered(s *core.Stage) bool { return s.Format >= 3 && s.Offers(valuesTable) }

// witness is a guess at the largest eigenvalues. The proof takes from it only the blocks and the radius.
type witness struct {
	blocks      []block
	right, dual matrix  // by columns: about X, and about the transpose of a left inverse of X
	radius      float64 // of the circle
}

func read(s *core.Stage, size int) (w witness, err error) {
	values := s.Table(valuesTable, maxValues)
	re, im := core.Column(s, values.Floats, "re"), core.Column(s, values.Floats, "im")
	vectors, count := s.Table(vectorsTable, size*len(re)), len(re)
	right, dual := core.Column(s, vectors.Floats, "right"), core.Column(s, vectors.Floats, "dual")
	radius := core.Column(s, s.Table(restTable, 1).Floats, "radius")
	switch {
	case s.Err() != nil:
		return w, s.Err()
	case len(right)%count != 0:
		return w, proof.Fail("spectrum-vectors", "the %d rows of the table %s do not make %d vectors of one length", len(right), vectorsTable, count)
	case !(radius[0] >= 0x1p-100):
		return w, proof.Fail("spectrum-radius", "the radius in the table %s is %v, and must be at least 2^-100", restTable, radius[0])
	}
	w.right, w.dual, w.radius = newMatrix(size, count), newMatrix(size, count), radius[0]
	for j, length := 0, len(right)/count; j < count; j++ {
		copy(w.right[j], right[j*length:][:length])
		copy(w.dual[j], dual[j*length:][:length])
	}
	w.blocks = blocksOf(re, im)
	return w, nil
}

// Prove records the claims on the count largest eigenvalues of a compact operator in a, whose columns must be no longer than
// their number. The detail names the space, and ends the meaning of each claim.
func Prove(ctx context.Context, s *core.Stage, a sequence.Operator, count int, detail string) error {
	work.Doing(ctx, "the eigenvalues")
	w, err := read(s, len(a.Columns))
	if err != nil {
		return err
	}
	found, err := enclose(ctx, a, w)
	if err != nil {
		return err
	}
	for i, value := range found.ranked(count) {
		re, im := claims.Eigenvalue(i + 1)
		s.Record(core.Finding{Name: re, Detail: detail + value.remark, Proved: value.re, Budget: value.budget}, nil)
		s.Record(core.Finding{Name: im, Detail: detail + value.remark, Proved: value.im, Budget: value.budget}, nil)
	}
	return s.Err()
}

// enclose is Lemma E4.
func enclose(ctx context.Context, a sequence.Operator, w witness) (found spectrum, err error) {
	x, y := polish(ctx, a, w)
	b, err := x.Mul(ctx, y)
	if err != nil {
		return found, err
	}
	b = a.Sub(b)
	gain, err := outside(ctx, b, w.radius)
	if err != nil {
		return found, proof.Fail("spectrum-rest", "the other eigenvalues are not proved to be less than %.3g in size: %v", w.radius, err)
	}
	small, err := y.Mul(ctx, x)
	if err != nil {
		return found, err
	}
	delta := ball.Upper{}
	for j, column := range small.Sub(blockPart(small, w.blocks)).Columns {
		delta = delta.Add(column.Norm()).Add(y.Norm().Mul(gain).Mul(b.Apply(x.Columns[j]).Norm()))
	}
	found.rest = w.radius
	for _, block := range w.blocks {
		found.discs = append(found.discs, block.discs(ctx, small, delta)...)
	}
	for _, d := range found.discs {
		if !d.sizes().Lo().Above(w.radius) {
			return found, proof.Fail("spectrum-discs", "the disc round %.6g%+.6gi, whose radius is %s, is not proved to lie outside the circle of radius %.3g",
				d.re.Near(0), d.im.Near(0), proof.Size(d.radius), w.radius)
		}
	}
	return found, ctx.Err()
}
