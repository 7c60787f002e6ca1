package sequence

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/multi"
)

var coarse = multi.New(multi.MinBits)

// member is a sequence of rationals, with a Vector that is to hold it.
type member struct {
	Vector
	entries []*big.Rat
}

const length = 6

// randomMember keeps some entries, each within a radius or to all its digits, and leaves the others to the radius.
func randomMember(random *rand.Rand, kept int, blur float64) (m member) {
	var models []multi.Model
	beyond := ball.Upper{}
	for i := range length {
		entry := big.NewRat(random.Int64N(2001)-1000, 1+random.Int64N(999))
		if i < kept {
			models = append(models, multi.New(128).Rat(entry).Add(coarse.Float(blur)).Widen(ball.AtMost(blur)))
		} else {
			entry.Mul(entry, new(big.Rat).SetFloat64(blur))
			beyond = beyond.Add(ball.FromRat(entry).Mag())
		}
		m.entries = append(m.entries, entry)
	}
	m.Vector = NewVector(coarse, models, beyond)
	return m
}

func (m member) require(t *testing.T, what string) {
	t.Helper()
	distance, norm := new(big.Rat), new(big.Rat)
	for i, entry := range m.entries {
		gap := new(big.Rat).Sub(entry, m.Entry(i).Coefficient(0))
		distance.Add(distance, gap.Abs(gap))
		norm.Add(norm, new(big.Rat).Abs(entry))
	}
	if distance.Cmp(new(big.Rat).SetFloat64(m.Radius().Float())) > 0 || norm.Cmp(new(big.Rat).SetFloat64(m.Norm().Float())) > 0 {
		t.Fatalf("%s is off by %s, but has the radius %v", what, distance.FloatString(25), m.Radius())
	}
}

func TestOperationsHoldTheirMembers(t *testing.T) {
	random := rand.New(rand.NewPCG(21, 1))
	for range 100 {
		blur := func() float64 { return float64(random.IntN(2)) * 0x1p-20 }
		v, w := randomMember(random, 1+random.IntN(length), blur()), randomMember(random, 1+random.IntN(length), blur())
		if random.IntN(3) == 0 {
			for i := range v.entries {
				v.entries[i] = v.Entry(i).Coefficient(0)
			}
			v.Vector = v.Mid()
		}
		v.require(t, "a vector")
		a, kept, common := Operator{}, 1+random.IntN(length), blur()
		image, difference := member{}, member{Vector: v.Sub(w.Vector)}
		for i := range length {
			image.entries, difference.entries = append(image.entries, new(big.Rat)), append(difference.entries, new(big.Rat).Sub(v.entries[i], w.entries[i]))
		}
		for k := range length {
			column := randomMember(random, 1+random.IntN(length), common)
			if k < kept {
				a.Columns = append(a.Columns, column.Vector)
			} else {
				a.Rest = a.Rest.Max(column.Norm())
			}
			for i, entry := range column.entries {
				image.entries[i].Add(image.entries[i], new(big.Rat).Mul(entry, v.entries[k]))
			}
		}
		image.Vector = a.Apply(v.Vector)
		image.require(t, "an image")
		difference.require(t, "a difference")
	}
}

func TestFarColumnsAreKept(t *testing.T) {
	a := Operator{[]Vector{Near(coarse, []float64{2})}, ball.AtMost(0.5)}
	product, err := a.Mul(t.Context(), a)
	if err != nil || product.Rest.Below(1) || a.Sub(a).Rest.Below(1) {
		t.Errorf("the far columns have the norms %v and %v: %v", product.Rest, a.Sub(a).Rest, err)
	}
}

func TestWhatDoesNotFitSaysNothing(t *testing.T) {
	v, finer := Unit(coarse, 0), Unit(multi.New(99), 0)
	for name, norm := range map[string]ball.Upper{
		"NaN": Near(coarse, []float64{math.NaN()}).Norm(), "undefined": NewVector(coarse, make([]multi.Model, 1), ball.Upper{}).Norm(),
		"sum": v.Add(finer).Norm(), "image": Operator{Columns: []Vector{v}}.Apply(finer).Norm(), "sizes": Operator{Columns: []Vector{v}}.Sub(Operator{}).Norm(),
	} {
		if norm.IsFinite() {
			t.Errorf("%s: the norm is at most %v", name, norm)
		}
	}
}
