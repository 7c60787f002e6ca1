package mixing

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/systems"
)

// In Lüroth's map the branch n has the length and the weight 1/(n·(n + 1)). So has each branch of an iterate its length for its weight,
// which therefore varies by twice the length on a union of branches.
func TestATailHasAtLeastItsTrueWeights(t *testing.T) {
	const first = 4
	all := systems.New(t, systems.Branch("0", "1/4", "4*x")+systems.Branch("1/4", "1/3", "12*x - 3")+systems.Branch("1/3", "1/2", "6*x - 2")+systems.Branch("1/2", "1", "2*x - 1"))
	all.Pieces = all.Pieces[1:]
	for i, p := range all.Pieces {
		p.Index = i
	}
	w := newWeigher(t.Context(), all)
	w.addTails([]Tail{{Hull: dynamics.Span{Hi: 1.0 / first}, Outer: systems.New(t, systems.Branch("0", "1", "x")), Sup: ball.AtMost(0.0500001)}})
	random := rand.New(rand.NewPCG(20, 2))
	for range 50 {
		from, r := 2+random.IntN(8), 1+random.IntN(4)
		lo, hi := 1/float64(from+1+random.IntN(40))-1e-9, 1/float64(from)+1e-9
		got := w.over(end{at: dynamics.Point(lo)}, end{at: dynamics.Point(hi)}, r)
		if sup := math.Pow(2, float64(1-r)) / float64(from*(from+1)); got.sup.Below(sup*(1-1e-15)) || got.variation.Below(2*(hi-lo-2e-9)) || !got.variation.Below(8) {
			t.Errorf("on [%v, %v], the iterate %d has the weight %v", lo, hi, r, got)
		}
	}
}
