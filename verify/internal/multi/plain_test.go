package multi

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// The plain kernel: polynomials of rationals. The tuned one must agree with it to within the error that it states.

type plain []*big.Rat

func plainOf(z *poly) plain {
	p := make(plain, z.terms)
	for j := range p {
		p[j] = Model{mid: *z}.Coefficient(j)
	}
	return p
}

func (p plain) times(q plain) plain {
	product := make(plain, len(p)+len(q)-1)
	for k := range product {
		product[k] = new(big.Rat)
		for i := max(0, k-len(q)+1); i <= k && i < len(p); i++ {
			product[k].Add(product[k], new(big.Rat).Mul(p[i], q[k-i]))
		}
	}
	return product
}

// plus is p + sign·q.
func (p plain) plus(sign int64, q plain) plain {
	sum := make(plain, max(len(p), len(q)))
	for j := range sum {
		if sum[j] = new(big.Rat); j < len(q) {
			sum[j].Mul(q[j], big.NewRat(sign, 1))
		}
		if j < len(p) {
			sum[j].Add(sum[j], p[j])
		}
	}
	return sum
}

func (p plain) of(x plain) plain {
	sum := p[len(p)-1:]
	for j := len(p) - 2; j >= 0; j-- {
		sum = sum.times(x).plus(1, p[j:j+1])
	}
	return sum
}

// within reports whether the sizes of the coefficients of p − q sum to at most bound.
func (p plain) within(q plain, bound float64) bool {
	sum := new(big.Rat)
	for _, c := range p.plus(-1, q) {
		sum.Add(sum, c.Abs(c))
	}
	return sum.Cmp(new(big.Rat).SetFloat64(bound)) <= 0
}

// hardPoly has digits that are mostly at the ends of their range, where carries and overflows show.
func hardPoly(random *rand.Rand, terms, low, rows int) poly {
	z := newPoly(terms, low, low+rows-1)
	same := random.IntN(3)
	for i := range z.digits {
		z.digits[i] = []int64{-half, half - 1, 0, random.Int64N(2*half) - half}[min(random.IntN(4), same*3)]
	}
	return z
}

func TestKernelsAgreeWithThePlainOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		a, b := hardPoly(random, 1+random.IntN(14), -random.IntN(5), 1+random.IntN(4)), hardPoly(random, 1+random.IntN(6), -3, 1+random.IntN(4))
		z := newPoly(a.terms+b.terms-1, a.low+b.low-1+random.IntN(a.rows+b.rows), a.top()+b.top()+2)
		first, second := lift(&a, forward), lift(&b, backward)
		for k := range z.terms {
			z.setConvolution(k, &first, &second, k)
		}
		if !plainOf(&z).within(plainOf(&a).times(plainOf(&b)), z.productError(a.terms*b.terms, &a, &b)) {
			t.Fatalf("trial %d: the convolution is wrong", trial)
		}
		byRows := newPoly(1+random.IntN(z.terms), z.low, z.top())
		if byRows.setByRows(&a, &b); !slices.Equal(byRows.digits, z.slice(0, byRows.terms).digits) {
			t.Fatalf("trial %d: the convolution by rows differs", trial)
		}
		number := newPoly(1, z.low, z.top())
		if number.setProduct(new(a.slice(0, 1)), new(b.slice(0, 1))); !slices.Equal(number.digits, z.slice(0, 1).digits) {
			t.Fatalf("trial %d: the product of numbers differs", trial)
		}
		quotient, n := newPoly(1, a.low-2+random.IntN(3), a.top()+1), []int{1, 2, 3, 97, MaxTerms}[random.IntN(5)]
		quotient.setQuotient(0, &a, 0, n)
		if !plainOf(&quotient).within(plainOf(&a)[:1].times(plain{big.NewRat(1, int64(n))}), unit(quotient.low)) {
			t.Fatalf("trial %d: the quotient is wrong", trial)
		}
	}
}

func TestTheLongestDotProductsAreExact(t *testing.T) {
	for _, digits := range [][2]int64{{-half, -half}, {-half, half - 1}, {half - 1, half - 1}, {0, -1}, {0, 0}} {
		var want sum
		for n := 1; n <= MaxTerms; n++ {
			want = want.plus(digits[0], digits[1])
			if got := (sum{}).dot(slices.Repeat([]int64{digits[0] ^ topBit}, n), slices.Repeat([]int64{digits[1] ^ topBit}, n)); got != want {
				t.Fatalf("%d products of %d give %x, want %x", n, digits, got, want)
			}
		}
	}
}

func TestTheLongestSumOfProductsDoesNotOverflow(t *testing.T) {
	most := new(big.Int).Mul(big.NewInt(MaxTerms*maxRows+1), new(big.Int).Lsh(big.NewInt(1), 2*(width-1)))
	if most.BitLen() > 127 {
		t.Errorf("a sum may need %d bits and a sign", most.BitLen())
	}
}

func TestModelsAgreeWithPlainPolynomials(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 200 {
		p := New([]int{53, 100, 128, 512}[trial%4])
		a, b := randomModel(random, p, 1+random.IntN(7), 3, 0.3), randomModel(random, p, 1+random.IntN(4), 1, 0.2)
		x, y, k := plainOf(&a.mid), plainOf(&b.mid), random.IntN(300)-150
		left, right := a.Ends()
		slope, mean := plain{new(big.Rat)}, new(big.Rat)
		for j, c := range x {
			slope = append(slope, new(big.Rat).Mul(c, big.NewRat(int64(j), 1)))
			mean.Add(mean, new(big.Rat).Mul(c, big.NewRat(int64(1-j%2), int64(j+1))))
		}
		for name, c := range map[string]struct {
			got   Model
			want  plain
			exact bool
		}{
			"sum": {a.Add(b), x.plus(1, y), true}, "difference": {a.Sub(b), x.plus(-1, y), true},
			"scaled": {a.Ldexp(k), x.times(plain{new(big.Rat).SetFloat64(math.Ldexp(1, k))}), true},
			"left":   {left, x.of(plain{big.NewRat(-1, 1)}), true}, "right": {right, x.of(plain{big.NewRat(1, 1)}), true},
			"product": {a.Mul(b), x.times(y), false}, "composition": {a.Compose(b, 0), x.of(y), false},
			"composition in the square": {a.inSquare(&b, 0), x.of(y), false},
			"slope":                     {a.Slope(), slope[2:], false}, "mean": {a.Mean(), plain{mean}, false},
		} {
			if !plainOf(&c.got.mid).within(c.want, c.got.Rad()) || c.exact && c.got.Rad() != 0 || c.got.Rad() > 1e4*p.Epsilon() {
				t.Fatalf("trial %d: the %s is wrong, or has the radius %g", trial, name, c.got.Rad())
			}
		}
		if got, want := Compare(a, b), x[0].Cmp(y[0]); got != want || Compare(a, a.Add(b).Sub(b)) != 0 {
			t.Fatalf("trial %d: the order is %d, want %d", trial, got, want)
		}
	}
}

// Models this long take the lifted kernel, and are composed by way of the square.
func TestLengthyModelsAgreeWithTheirValues(t *testing.T) {
	random, p := rand.New(rand.NewPCG(13, 14)), New(200)
	a, b := randomModel(random, p, 100, 1, 0.25), randomModel(random, p, 101, 0.5, 0.25)
	left, right := b.Ends()
	first, last := a.Ends()
	for i, c := range []struct{ got, left, right Model }{
		{a.Mul(b), first.Mul(left), last.Mul(right)}, {a.Compose(b, 0), a.Compose(left, 0), a.Compose(right, 0)},
	} {
		from, to := c.got.Ends()
		if from.Sub(c.left).Sign() != 0 || to.Sub(c.right).Sign() != 0 || !(c.got.Rad() < 100*p.Epsilon()) {
			t.Errorf("result %d is off by %g, and has the radius %g", i, to.Sub(c.right).Near(0), c.got.Rad())
		}
	}
}
