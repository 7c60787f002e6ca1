package piecewise

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
)

func randomRows(random *rand.Rand, cells int) Rows {
	rows := Rows{Coefficients: make([][]float64, maxDegree+1)}
	for i := range cells {
		rows.Lo, rows.Hi = append(rows.Lo, float64(i)/float64(cells)), append(rows.Hi, float64(i+1)/float64(cells))
		for j := range rows.Coefficients {
			rows.Coefficients[j] = append(rows.Coefficients[j], math.Ldexp(random.Float64(), -j))
		}
	}
	return rows
}

func TestThePrimitiveHoldsTheExactMassesSharply(t *testing.T) {
	rows := randomRows(rand.New(rand.NewPCG(1, 2)), 300)
	g, err := New(rows)
	if err != nil {
		t.Fatal(err)
	}
	f, mass, exactly := g.Primitive(), new(big.Rat), func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	for i, hi := range rows.Hi {
		for j := 0; j <= maxDegree; j += 2 {
			term := new(big.Rat).Sub(exactly(hi), exactly(rows.Lo[i]))
			mass.Add(mass, term.Mul(term, exactly(rows.Coefficients[j][i])).Mul(term, big.NewRat(1, int64(j+1))))
		}
		for _, x := range []dynamics.Span{dynamics.Point(hi), {Lo: hi / 2, Hi: hi}} {
			base, rest := f.Values(x)
			lo, up := rest.Ends()
			if want := new(big.Rat).Sub(mass, exactly(base)); want.Cmp(exactly(lo)) < 0 || want.Cmp(exactly(up)) > 0 || x.Lo == x.Hi && rest.Rad > 1e-15 {
				t.Fatalf("on %v the primitive is %g + %v, want %s", x, base, rest, mass.FloatString(20))
			}
		}
	}
}

// The primitive of s² has the coefficient 1/6. Its rounding enters the polynomial, and again the constant that makes F(0) = 0.
func TestThePrimitiveCountsARoundedCoefficientTwice(t *testing.T) {
	g, err := New(Rows{Lo: []float64{0}, Hi: []float64{1}, Coefficients: [][]float64{{0}, {0}, {1}}})
	if err != nil {
		t.Fatal(err)
	}
	const ofTheSum = 0x1p-53 / 6
	if got, sixth := g.Primitive().rests[0].Rad, ball.Exact(1).Div(ball.Exact(6)); !(got-ofTheSum >= 2*sixth.Rad) {
		t.Errorf("the radius is %g, and that of the coefficient %g", got, sixth.Rad)
	}
}

func TestLessCountsWhatRoundingLoses(t *testing.T) {
	constant := func(c float64) *Function {
		g, _ := New(Rows{Lo: []float64{0}, Hi: []float64{1}, Coefficients: [][]float64{{c}}})
		return g
	}
	difference, rounding, err := constant(1).Less(constant(0x1p-60))
	if err != nil || difference.Mass.Sub(ball.Exact(1)).Mig().Above(0) || rounding.Below(0x1p-60) || !rounding.Below(0x1p-50) {
		t.Errorf("got %v, with the rounding %v (%v)", difference.Mass, rounding, err)
	}
}
