package core

import (
	"cmp"
	"context"
	"math/big"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

func TestAClaimNeedsTwoNumbersOnEachSide(t *testing.T) {
	unit := formula.LimitsOf(ball.Closed(0, 1))
	for _, c := range []struct {
		lo           string
		proved, form formula.Limits
		want         string
	}{
		{"NaN", unit, unit, "does not lie inside"},
		{"0", formula.Limits{Hi: unit.Hi}, unit, "no finite bound"},
		{"0", formula.Limits{Lo: unit.Lo}, unit, "no finite bound"},
		{"0", unit, formula.LimitsOf(ball.Closed(2, 3)), "do not meet"},
		{"0.5", unit, formula.LimitsOf(ball.Closed(0.25, 3)), "[0.25, 1] does not lie inside"},
	} {
		p, certificate := New(&problem.Problem{}, nil), &certificates.Certificate{Claims: map[string]certificates.Claim{"a": {Lo: c.lo, Hi: "1"}}}
		s := p.Open(certificate, nil)
		s.Record(Finding{Name: "a", Proved: c.proved, Form: c.form}, nil)
		if err := cmp.Or(s.Err(), p.Accept(certificate)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

// A run could otherwise withhold such a bound, and go on to build on it.
func TestABoundThatIsNotFiniteEndsTheProof(t *testing.T) {
	s := New(&problem.Problem{}, nil).Open(&certificates.Certificate{}, nil)
	if s.Bound(claims.DensityResidual, ball.Unbounded(), ""); s.Err() == nil || !strings.Contains(s.Err().Error(), "no finite bound") {
		t.Errorf("got %v", s.Err())
	}
}

func TestTheWaysAcrossAreIntersected(t *testing.T) {
	y, _ := new(formula.Scope).Parse("y")
	prove := func(ways ...ball.Ball) (*Mean, error) {
		p := New(&problem.Problem{}, nil)
		p.Means = []Mean{{Claim: "a", Phi: mean.Function{{Formula: y}}, Across: mean.Enclosure{Ball: ball.Undefined()}}}
		s := p.Open(&certificates.Certificate{}, nil)
		for _, way := range ways {
			_ = p.ProveAcross(t.Context(), s, func(context.Context, string, mean.Function) (mean.Enclosure, error) {
				return mean.Enclosure{Ball: way}, nil
			})
		}
		return p.Mean("a"), s.Err()
	}
	if m, err := prove(ball.Between(ball.AtLeast(0), ball.AtMost(2)), ball.Undefined(), ball.Between(ball.AtLeast(1), ball.AtMost(3))); err != nil || m.Across.Ball != ball.Between(ball.AtLeast(1), ball.AtMost(2)) {
		t.Errorf("got %v, %v", m, err)
	}
	if m, err := prove(ball.Between(ball.AtLeast(0), ball.AtMost(1)), ball.Between(ball.AtLeast(2), ball.AtMost(3))); m != nil || err == nil {
		t.Errorf("enclosures that do not meet give %v", m)
	}
}

func TestTheLyapunovDimensionIsRoundedOutward(t *testing.T) {
	for _, c := range [][7]string{
		{"1", "1", "-3", "-3", "", "", "4/3"},
		{"1", "1.001", "-3.001", "-3", "", "", "[1.333222, 1.333667]"},
		{"-5", "5", "-4", "4", "", "", "[1, 2]"},
		{"2", "3", "-1", "-0.5", "", "", "[2, 2]"},
		{"1", "2", "-4", "-3", "1.3", "1.45", "[1.30, 1.45]"},
	} {
		p := &Proved{Problem: &problem.Problem{}, System: &dynamics.System{Pieces: []*dynamics.Piece{{G: new(formula.Expr)}}}, Claims: map[string]certificates.Claim{
			claims.UnstableExponent: {Lo: c[0], Hi: c[1]}, claims.StableExponent: {Lo: c[2], Hi: c[3]}, claims.Dimension: {Lo: c[4], Hi: c[5]},
		}}
		p.DeriveLyapunovDimension()
		claim := p.Claims[claims.LyapunovDimension]
		lo, hi, err := claim.Rats()
		if exact, ok := new(big.Rat).SetString(c[6]); err != nil || ok && (lo.Cmp(exact) >= 0 || hi.Cmp(exact) <= 0) || !ok && "["+claim.Lo+", "+claim.Hi+"]" != c[6] {
			t.Errorf("%v: got %v, %v", c, claim, err)
		}
	}
}
