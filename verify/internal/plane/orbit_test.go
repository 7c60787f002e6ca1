package plane

import (
	"math"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
)

func modelOn(s *dynamics.System, x dynamics.Span, path ...*dynamics.Piece) linearModel {
	o := newOrbit(newOrbitPrograms(s), len(path))
	o.follow(strip{x: x, path: path})
	return o.linear(dynamics.Unit)
}

func TestTheLinearModelPaysForABendInALaterStep(t *testing.T) {
	s := example{branches: []string{"0; 1/2; 2*x; 0.9*y", "1/2; 1; 2*x - 1; y/20 + y^4/5"}}.system(t)
	m := modelOn(s, dynamics.Span{Lo: 0.3, Hi: 0.4}, s.Pieces...)
	if top := 0.9/20 + math.Pow(0.9, 4)/5; !(top <= m.level.Hi().Float()+m.p) {
		t.Errorf("%+v does not reach %v", m, top)
	}
}

func TestTheLinearModelPaysForASlopeThatItDrops(t *testing.T) {
	s := example{branches: []string{"0; 1; 2*x %; y/2 + x/2^32"}}.system(t)
	if m := modelOn(s, dynamics.Span{Lo: 0, Hi: 0.5}, s.Pieces[0]); !(m.q+m.level.Rad >= 0x1p-34) {
		t.Errorf("got %+v", m)
	}
}

func TestAnUndefinedModelPlacesNoShare(t *testing.T) {
	s := example{branches: []string{"0; 1; 2*x %; y/4 + sqrt(x)/2"}}.system(t)
	if shares, placed := modelOn(s, dynamics.Span{Lo: 0, Hi: 0.25}, s.Pieces[0]).shares(nil, 8, 0, 3); len(shares) != 0 || placed != 0 {
		t.Errorf("got %v, %v", shares, placed)
	}
}

func TestAModelTooFlatToDivideByIsUndefined(t *testing.T) {
	s := example{branches: []string{"0; 1; 2*x %; y/2^250"}}.system(t)
	if m := modelOn(s, dynamics.Span{Lo: 0, Hi: 0.25}, s.Pieces[0]); m.level.IsFinite() {
		t.Errorf("got %+v", m)
	}
}

func TestInUnitKeepsEveryPossibleHeight(t *testing.T) {
	if y := inUnit(ball.Undefined()); y.Lo().Float() != 0 || y.Hi().Float() != 1 {
		t.Errorf("got %v", y)
	}
}
