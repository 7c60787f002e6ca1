package decimal

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func rat(t *testing.T, text string) *big.Rat {
	t.Helper()
	r, ok := new(big.Rat).SetString(text)
	if !ok {
		t.Fatalf("%q is not a number", text)
	}
	return r
}

func TestRounding(t *testing.T) {
	for _, test := range []struct{ value, down, up string }{
		{"0", "0", "0"},
		{"1/3", "0.333", "0.334"},
		{"-1/3", "-0.334", "-0.333"},
		{"999.5", "999", "1000"},
		{"0.00125", "0.00125", "0.00125"},
		{"0.00099999", "9.99e-4", "0.001"},
		{"351198", "351000", "352000"},
		{"-12345e-400", "-1.24e-396", "-1.23e-396"},
		{"1e9", "1e9", "1e9"},
	} {
		r := rat(t, test.value)
		if down, up := Down(r, 3).String(), Up(r, 3).String(); down != test.down || up != test.up {
			t.Errorf("%s: got [%s, %s], want [%s, %s]", test.value, down, up, test.down, test.up)
		}
	}
	if got := Up(rat(t, "-1.5e-11"), 3).LaTeX(); got != `-1.5\times10^{-11}` {
		t.Errorf("got %s", got)
	}
	if got := Up(rat(t, "1e400"), 3).Float(); got != 1e300 {
		t.Errorf("1e400 is drawn at %g", got)
	}
}

func TestPrintedEndsEncloseTightly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		r := big.NewRat(random.Int64()>>random.IntN(63)*int64(1-2*random.IntN(2)), 1+random.Int64()>>(1+random.IntN(62)))
		digits := 1 + random.IntN(18)
		lo, hi := rat(t, Down(r, digits).String()), rat(t, Up(r, digits).String())
		gap := new(big.Rat).Sub(hi, lo)
		gap.Mul(gap, new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(digits-1)), nil)))
		if lo.Cmp(r) > 0 || hi.Cmp(r) < 0 || gap.Cmp(new(big.Rat).Abs(r)) > 0 {
			t.Fatalf("%s to %d digits: [%s, %s]", r, digits, lo, hi)
		}
	}
}

func TestFixedDecimals(t *testing.T) {
	for value, want := range map[string][2]string{"-1e-9": {"-0.01", "0.00"}, "2": {"2.00", "2.00"}, "0.991": {"0.99", "1.00"}} {
		if n := Up(rat(t, value), 9); n.Floor(2) != want[0] || n.Ceiling(2) != want[1] {
			t.Errorf("%s lies in [%s, %s]", value, n.Floor(2), n.Ceiling(2))
		}
	}
}
