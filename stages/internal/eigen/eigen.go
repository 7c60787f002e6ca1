// Package eigen finds the witness for the largest eigenvalues of an operator, from its matrix in floats in any basis. The
// verifier brings the eigenvectors to many digits itself.
package eigen

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ergocert/ergocert/certificates"
)

const (
	mostValues = 128 // that the verifier takes
	// An eigenvalue is real data if it moves by less than the share drift of its size, when the entries move by noise.
	noise, drift = 0x1p-46, 0x1p-12
	// goodGap is a ratio of the sizes of two neighbouring eigenvalues at which the rest of the operator decays fast enough.
	goodGap = 0.8
)

// Tables returns the witness for the count largest eigenvalues of m, as docs/format.md lays it out. It holds more of them if a
// gap in the spectrum comes only later, and fewer if floats cannot tell them from 0. Each further attempt, from 0, asks less of
// the verifier's floats.
func Tables(m *mat.Dense, count, attempt int) ([]certificates.Table, error) {
	s, err := Find(m)
	if err != nil {
		return nil, err
	}
	return s.Tables(count, attempt)
}

// Spectrum is the eigenvalues of a matrix, by falling size.
type Spectrum struct {
	values  []complex128 // of a conjugate pair, the upper comes first
	columns []int        // of vectors
	vectors mat.CDense
	trusted int       // how many do not come from rounding
	moved   []float64 // how far the noise has moved each of those
	blur    float64   // about the largest size of one that does
}

func size(z complex128) float64 {
	return math.Sqrt(float64(real(z)*real(z)) + float64(imag(z)*imag(z)))
}

// Find returns the spectrum of a square matrix.
func Find(m *mat.Dense) (*Spectrum, error) {
	// Rounding alone splits a Jordan block, so that its eigenvectors are independent.
	var clean, noisy mat.Eigen
	if norm := mat.Norm(m, 1); !(norm <= math.MaxFloat64) || !clean.Factorize(shaken(m, 0x1p-56), mat.EigenRight) || !noisy.Factorize(shaken(m, noise), mat.EigenNone) {
		return nil, errors.New("the eigenvalues of the operator's matrix were not found in floats")
	}
	s, values, others := &Spectrum{}, clean.Values(nil), noisy.Values(nil)
	clean.VectorsTo(&s.vectors)
	for j := range values {
		s.columns = append(s.columns, j)
	}
	slices.SortStableFunc(s.columns, func(i, j int) int { return cmp.Compare(size(values[j]), size(values[i])) })
	for _, j := range s.columns {
		s.values = append(s.values, values[j])
	}
	for ; s.trusted < min(len(values), mostValues); s.trusted++ {
		value := s.values[s.trusted]
		nearest := slices.MinFunc(others, func(a, b complex128) int { return cmp.Compare(size(a-value), size(b-value)) })
		if !(size(nearest-value) < drift*size(value)) {
			break
		}
		i := slices.Index(others, nearest)
		others, s.moved = slices.Delete(others, i, i+1), append(s.moved, size(nearest-value))
	}
	for _, other := range others {
		s.blur = max(s.blur, size(other))
	}
	return s, nil
}

// shaken returns m with a fixed pattern of errors of this share of the size of each column.
func shaken(m *mat.Dense, share float64) *mat.Dense {
	shaken, random := mat.DenseCopyOf(m), rand.NewPCG(1, 2)
	for j := range m.RawMatrix().Cols {
		step := float64(share * mat.Norm(m.ColView(j), math.Inf(1)))
		for i := range m.RawMatrix().Rows {
			shaken.Set(i, j, m.At(i, j)+float64(step*float64(int64(random.Uint64()))*0x1p-63))
		}
	}
	return shaken
}

// after returns about the largest size of an eigenvalue after the first few.
func (s *Spectrum) after(few int) float64 {
	next := 0x1p-40
	if few < len(s.values) {
		next = max(next, size(s.values[few]))
	}
	if few >= s.trusted {
		next = max(next, s.blur)
	}
	return next
}

// Split returns how many eigenvalues to enclose, and the radius of a circle between them and the rest.
func (s *Spectrum) Split(count, attempt int) (few int, radius float64) {
	ratio := func(few int) float64 { return s.after(few) / size(s.values[few-1]) }
	if attempt == 0 && count <= s.trusted {
		few = count
		for k := count; k <= min(s.trusted, 2*count+32) && ratio(few) > goodGap; k++ {
			if ratio(k) < ratio(few) {
				few = k
			}
		}
	}
	if few == 0 || !(ratio(few) < 0.995) {
		few = max(min(count, s.trusted)*max(4-attempt, 0)/4, 1)
		for few > 1 && !(ratio(few) < 0.99) {
			few--
		}
	}
	last, next := size(s.values[few-1]), s.after(few)
	radius = last - float64((last-next)/8)
	if few < count { // the radius is then all that is claimed of the rest
		radius = min(radius, float64(next*float64(int(2)<<(2*attempt))))
	}
	return few, radius
}

// coincide reports whether an eigenvalue and the next seem to be one real one, which rounding has split.
func (s *Spectrum) coincide(k int) bool {
	doubt := 8 * max(s.moved[k], s.moved[k+1])
	return size(s.values[k]-s.values[k+1]) < doubt && math.Abs(imag(s.values[k])) < doubt
}

// Tables is the function Tables.
func (s *Spectrum) Tables(count, attempt int) ([]certificates.Table, error) {
	few, radius := s.Split(count, attempt)
	length, _ := s.vectors.Dims()
	right := mat.NewDense(few, length, nil) // by rows
	var re, im []float64
	for k, value := range s.values[:few] {
		re, im = append(re, real(value)), append(im, imag(value))
		for i := range length {
			entry := s.vectors.At(i, s.columns[k])
			if right.Set(k, i, real(entry)); imag(value) < 0 {
				right.Set(k, i, -imag(entry))
			}
		}
	}
	var last int
	for first := 0; first < few; first = last + 1 {
		for last = first; last+1 < min(few, s.trusted) && s.coincide(last); {
			last++
		}
		if last > first { // their eigenvectors may be nearly parallel
			var qr mat.QR
			var q mat.Dense
			rows := right.Slice(first, last+1, 0, length)
			qr.Factorize(rows.T())
			qr.QTo(&q)
			for k := first; k <= last; k++ {
				re[k], im[k] = re[first], 0
				right.SetRow(k, mat.Col(nil, k-first, &q))
			}
		}
	}
	var dual mat.Dense
	if err := dual.Solve(right, mat.NewDiagDense(few, slices.Repeat([]float64{1}, few))); err != nil {
		return nil, errors.New("the eigenvectors of the operator's matrix are not independent in floats")
	}
	return []certificates.Table{
		{Name: "spectrum_values", Meaning: "guesses at the largest eigenvalues", Columns: []certificates.Column{
			{Name: "re", Meaning: "the real part; neighbouring rows with one real value stand for a multiple eigenvalue", Float64: re},
			{Name: "im", Meaning: "the imaginary part; a row in which it is not 0 is followed by its conjugate", Float64: im},
		}},
		{Name: "spectrum_vectors", Meaning: "a vector for each row of spectrum_values, one after the other", Columns: []certificates.Column{
			{Name: "right", Meaning: "a guess at the eigenvector; for a conjugate pair, at the real and the imaginary part of the first", Float64: right.RawMatrix().Data},
			{Name: "dual", Meaning: "a vector whose product with this one of right is about 1, and with the others about 0", Float64: mat.DenseCopyOf(dual.T()).RawMatrix().Data},
		}},
		{Name: "spectrum_rest", Meaning: "a circle round 0", Columns: []certificates.Column{
			{Name: "radius", Meaning: "it is to hold the eigenvalues that spectrum_values lacks", Float64: []float64{radius}},
		}},
	}, nil
}
