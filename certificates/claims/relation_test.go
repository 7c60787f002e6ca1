package claims_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
)

func TestLongEnclosuresShareTheirDigits(t *testing.T) {
	zeros, nines := strings.Repeat("0", 38), strings.Repeat("9", 38)
	for _, c := range [][3]string{
		{"1.2373623413843", "1.2373623413957", "[1.2373623413843, 1.2373623413957]"},
		{"0.693147180559945286", "0.693147180559945398", "[0.693147180559945286, 0.693147180559945398]"},
		{"1.2373623413899879143", "1.2373623413899879144", "1.23736234138998791[43, 44]"},
		{"-2.87986443286837465942", "-2.879864432868374659399", "-2.879864432868374659[420, 399]"},
		{"0.00000472931580702208123456", "4.72931580702208123457e-6", "4.729315807022081234[56, 57]e-6"},
		{"12345678901234567890100", "12345678901234567890200", "1.234567890123456789[01, 02]e22"},
		{"0.4" + nines + "8", "0.5" + zeros + "3", "0.5 + [-2e-40, 3e-40]"},
		{"-1." + zeros + "1", "-0." + nines + "9", "-1 + [-1e-39, 1e-39]"},
		{"-0." + zeros + "12", "0." + zeros + "3", "[-1.2e-39, 3e-39]"},
		{"0", "0", "[0, 0]"},
		{"one", "two", "[one, two]"},
	} {
		if got := claims.Relation(claims.Dimension, certificates.Claim{Lo: c[0], Hi: c[1]}); got != "∈ "+c[2] {
			t.Errorf("got %q, want %q", got, c[2])
		}
	}
}

var printedForm = regexp.MustCompile(`^∈ (?:(\S+) \+ )?([-0-9.]*)\[(\S+), (\S+)\](e-?\d+)?$`)

func TestEveryFormStatesTheEndsExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 3000 {
		// Runs of 0 and of 9 make carries.
		text := []string{"", "-"}[random.IntN(2)]
		for range 1 + random.IntN(4) {
			text += fmt.Sprint(random.IntN(1000)) + strings.Repeat([]string{"0", "9", "3"}[random.IntN(3)], random.IntN(90))
		}
		lo, _ := new(big.Int).SetString(text, 10)
		hi, exponent := new(big.Int).Add(lo, big.NewInt(random.Int64N(1<<random.IntN(40)))), fmt.Sprint("e", random.IntN(40)-len(text)-20)
		claim := certificates.Claim{Lo: lo.String() + exponent, Hi: hi.String() + exponent}
		printed := claims.Relation(claims.Dimension, claim)
		parts := printedForm.FindStringSubmatch(printed)
		if parts == nil {
			t.Fatalf("%v is printed as %s", claim, printed)
		}
		for i, stated := range []string{claim.Lo, claim.Hi} {
			want, _ := new(big.Rat).SetString(stated)
			got, ok := new(big.Rat).SetString(parts[2] + parts[3+i] + parts[5])
			if centre, shifted := new(big.Rat).SetString(parts[1]); ok && shifted {
				got.Add(got, centre)
			}
			if !ok || got.Cmp(want) != 0 {
				t.Fatalf("%v is printed as %s", claim, printed)
			}
		}
	}
}

func TestCompareFollowsTheTableAndTheLags(t *testing.T) {
	want := []string{claims.MixingRate, claims.Observable("b"), claims.Dimension, claims.LyapunovDimension, claims.Variance("a"),
		claims.Correlation("a", 2), claims.Correlation("a", 10), claims.Correlation("b", 0), "unknown"}
	if got := slices.SortedFunc(slices.Values(slices.Sorted(slices.Values(want))), claims.Compare); !slices.Equal(got, want) {
		t.Errorf("the order is %v", got)
	}
	if observable, lag := claims.Subject(claims.LyapunovDimension); observable != "" || lag != -1 {
		t.Errorf("the Kaplan-Yorke number is about %q at the lag %d", observable, lag)
	}
}
