package multi

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/oracle"
)

func atLeast(bound float64, value *big.Rat) bool {
	return new(big.Rat).SetFloat64(bound).Cmp(value) >= 0
}

// With positive coefficients every bound on sizes is attained, so a rounding the wrong way shows.
func TestSizesAreRoundedOutward(t *testing.T) {
	random, p := rand.New(rand.NewPCG(9, 10)), New(128)
	for range 50 {
		c := []float64{3 + random.Float64(), random.Float64(), random.Float64() / 3}
		rad, other := random.Float64()/7, random.Float64()/7
		a := p.Float(c...).Add(p.Float(c[1], c[2], c[0]).Ldexp(-55))
		a.rad = rad
		x := plainOf(&a.mid)
		swing := new(big.Rat).Add(new(big.Rat).Add(x[1], x[2]), new(big.Rat).SetFloat64(rad))
		most, least := new(big.Rat).Add(x[0], swing), new(big.Rat).Sub(swing, x[0])
		b := p.Int(0)
		b.rad = other
		for name, holds := range map[string]bool{
			"swing": atLeast(a.Swing().Float(), swing), "magnitude": atLeast(a.Mag().Float(), most), "least size": atLeast(-a.Mig().Float(), least),
			"range":                  atLeast(a.Range().Hi().Float(), most) && atLeast(-a.Range().Lo().Float(), least),
			"norm":                   atLeast(a.norm, new(big.Rat).Sub(most, new(big.Rat).SetFloat64(rad))),
			"range of a number":      plain{new(big.Rat).SetFloat64(a.Term(0).Range().Mid)}.within(x[:1], a.Term(0).Range().Rad),
			"least size of a number": atLeast(-a.Term(0).Mig().Float(), new(big.Rat).Neg(x[0])),
			"sum of radii":           atLeast(a.Add(b).rad, new(big.Rat).Add(new(big.Rat).SetFloat64(rad), new(big.Rat).SetFloat64(other))),
			"widened radius":         a.Widen(ball.AtMost(other)).rad > rad+other, "scaled radius": a.Ldexp(3).rad >= 8*rad, "radius of a mean": a.Mean().rad >= rad,
			"far scaled radius": p.Int(1).Ldexp(-2000).rad > 0, "lost bits": p.Float(0x1p-990, 0x1p-990).rad >= 0x1p-989,
		} {
			if !holds {
				t.Fatalf("the %s is rounded inward", name)
			}
		}
	}
}

// At the least precision the errors of rounding and of cutting a series are the largest terms of a radius.
func TestEachErrorOfRoundingIsCounted(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 12))
	for trial := range 300 {
		p := New(MinBits + trial%58)
		a, x := randomModel(random, New(200), 1+random.IntN(9), 1, 0.7), randomModel(random, New(200), 1, 0.9, 1)
		a.precision = p
		exact, slope := plainOf(&a.mid), plain{new(big.Rat)}
		for j, c := range exact {
			slope = append(slope, new(big.Rat).Mul(c, big.NewRat(int64(j), 1)))
		}
		short := Line(p.Int(0), p.Int(1)).Mul(p.Int(2))
		for name, c := range map[string]struct {
			got  Model
			want plain
		}{
			"value": {a.Compose(x, 0), exact.of(plainOf(&x.mid))}, "slope": {a.Slope(), slope[2:]},
			"multiple": {a.Mul(x), exact.times(plainOf(&x.mid))}, "sum": {short.mulAdd(&short, &a, 0, 0), plainOf(&short.mid).times(plainOf(&short.mid)).plus(1, exact[:1])},
			"mean of a square": {p.Float(0, 0, 1).Mean(), plain{big.NewRat(1, 3)}},
		} {
			if !plainOf(&c.got.mid).within(c.want, c.got.Rad()) {
				t.Fatalf("trial %d: the %s is off by more than its radius", trial, name)
			}
		}
		edge := p.Float(math.Copysign(p.tables().log.reach*0.999, float64(trial%2)-0.5))
		if got := p.at(&p.tables().log, edge); !oracle.Within(oracle.Log(oracle.Add(oracle.Of(1), valueAt(edge, 0))), valueAt(got, 0), got.Rad()) {
			t.Fatalf("trial %d: the series of the logarithm lacks more than its radius", trial)
		}
	}
	ones := make([]float64, MaxTerms)
	ones[MaxTerms-1] = 1
	if _, got := New(128).Float(ones...).Widen(ball.AtMost(0x1p-9)).integral().Ends(); got.Range().Hi().Float() < 1.0/MaxTerms+0x1p-9 {
		t.Errorf("the integral of the last term is at most %g", got.Range().Hi())
	}
}
