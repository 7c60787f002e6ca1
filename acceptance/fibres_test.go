package acceptance

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
)

// smallGrid leaves the cells with about two digits, so that any further ones come from the weights.
var smallGrid = []string{"grid.x=64", "grid.y=64"}

// fibreMoments returns ∫yᵏ dμ over each interval of the map, for k up to order, when G = shift + scale·y there. The fibres
// of μ are the same all over an interval, so each order solves a linear system.
func (m markovMap) fibreMoments(shift, scale []*big.Rat, order int) [][]*big.Rat {
	n, moments := len(m.from), [][]*big.Rat{m.masses()}
	power := func(r *big.Rat, k int) *big.Rat {
		exponent := big.NewInt(int64(k))
		return new(big.Rat).SetFrac(new(big.Int).Exp(r.Num(), exponent, nil), new(big.Int).Exp(r.Denom(), exponent, nil))
	}
	for k := 1; k <= order; k++ {
		rows := make([][]*big.Rat, n)
		for j := range rows {
			for range n + 1 {
				rows[j] = append(rows[j], new(big.Rat))
			}
			rows[j][j].SetInt64(1)
			for i := range n {
				for l := 0; l <= k && m.from[i] <= j && j < m.to[i]; l++ {
					term := new(big.Rat).SetInt(new(big.Int).Binomial(int64(k), int64(l)))
					term.Mul(term, power(shift[i], k-l)).Mul(term, power(scale[i], l))
					if term.Mul(term, m.length(j, j+1)).Quo(term, m.length(m.from[i], m.to[i])); l == k {
						rows[j][i].Sub(rows[j][i], term)
					} else {
						rows[j][n].Add(rows[j][n], term.Mul(term, moments[l][i]))
					}
				}
			}
		}
		moments = append(moments, solveExactly(rows))
	}
	return moments
}

func TestRationalMomentsInY(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(11, 4))
	for range 3 {
		m := randomMarkovMap(random)
		var branches []string
		var shift, scale []*big.Rat
		for i := range m.from {
			squeeze := 1 + random.Int64N(7)
			bottom := random.Int64N(11 - squeeze)
			if random.IntN(2) == 0 {
				bottom, squeeze = bottom+squeeze, -squeeze
			}
			shift, scale = append(shift, big.NewRat(bottom, 10)), append(scale, big.NewRat(squeeze, 10))
			branches = append(branches, fmt.Sprintf("%v; %v; %v + %v*(x - %v); %v + (%v)*y",
				m.edges[i], m.edges[i+1], m.edges[m.from[i]], m.slope(i), m.edges[i], shift[i], scale[i]))
		}
		t.Log(branches)
		_, result := prove(t, problemFile(t, "[observables]\ny1 = y\ny2 = y^2\ny5 = y^5\nxy3 = x*y^3", branches...), smallGrid...)
		moments := m.fibreMoments(shift, scale, 5)
		for name, order := range map[string]int{"y1": 1, "y2": 2, "y5": 5, "xy3": 3} {
			want := new(big.Rat)
			for j, moment := range moments[order] {
				factor := big.NewRat(1, 1)
				if name == "xy3" {
					factor.Add(m.edges[j], m.edges[j+1]).Quo(factor, big.NewRat(2, 1))
				}
				want.Add(want, factor.Mul(factor, moment))
			}
			claim := result.Claims["observable."+name]
			lo, hi, err := claim.Rats()
			if err != nil || lo.Cmp(want) > 0 || hi.Cmp(want) < 0 || hi.Sub(hi, lo).Cmp(big.NewRat(1, 1e9)) > 0 {
				t.Errorf("%s is %v, want %v in a width of 1e-9", name, claim, want)
			}
		}
	}
}

// fallbackNotes returns the notes of the stage dimension that speak of the cells.
func fallbackNotes(t *testing.T, dir string) []string {
	t.Helper()
	certificate := forge.Load(t, dir).Certificates[certificates.Dimension]
	return slices.DeleteFunc(certificate.Remarks.Notes, func(note string) bool { return !strings.Contains(note, "from the cells") })
}

func requireMeeting(t *testing.T, result *ergocert.Result, sharp, rough string) {
	t.Helper()
	lo, hi, err := result.Claims[sharp].Rats()
	if err != nil {
		t.Fatal(err)
	}
	centre, _ := lo.Float64()
	width, _ := hi.Sub(hi, lo).Float64()
	requireClaims(t, result, reference{sharp, centre, 1e-15, 1e-9}, reference{rough, centre, width, 1})
}

// An absolute value that turns at the edge of the fibre changes no mean, but hides its function from the weights.
func TestTheWeightsMeetTheCellsThatTheyFallBackOn(t *testing.T) {
	t.Parallel()
	const observables = "[observables]\na = sin(3*y + x)\na_rough = sin(3*abs(sin(y)/2) + 3*(y - sin(y)/2) + x)\nb = x*y\nb_rough = x*abs(y)"
	dir, result := prove(t, problemFile(t, observables, "0; 1/2; 2*x; 1/(y + 2) - x/4", "1/2; 1; 2 - 2*x; 1 - y/5 - y^2/9"), smallGrid...)
	requireMeeting(t, result, "observable.a", "observable.a_rough")
	requireMeeting(t, result, "observable.b", "observable.b_rough")
	notes := fallbackNotes(t, dir)
	if len(notes) != 2 || !strings.HasPrefix(notes[1], "observable.b_rough is enclosed from the cells, since its formula") {
		t.Errorf("the notes are %q", notes)
	}
	budget := forge.Load(t, dir).Certificates[certificates.Dimension].Remarks.Budgets["dimension"]
	if !slices.ContainsFunc(budget, func(term certificates.BudgetTerm) bool { return strings.Contains(term.Term, "nodes in y") }) {
		t.Errorf("the budget of the dimension is %v", budget)
	}
}

func TestARunHasNoWeightsThatServeNothing(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ fibre, observable, note string }{
		"no function of y": {"y/3", "x", ""},
		"a rough G":        {"y/4 + y^(5/2)/12", "y", "since G is not smooth enough in y"},
	} {
		dir, _ := prove(t, problemFile(t, "[observables]\nphi = "+c.observable, "0; 1/2; 2*x; "+c.fibre, "1/2; 1; 2*x - 1; (y + 2)/3"), smallGrid...)
		if len(forge.Load(t, dir).Certificates[certificates.Dimension].Settings) > 0 {
			t.Errorf("%s: the run has weights", name)
		}
		if notes := fallbackNotes(t, dir); (len(notes) == 0) != (c.note == "") || !strings.Contains(strings.Join(notes, ""), c.note) {
			t.Errorf("%s: the notes are %q", name, notes)
		}
	}
}
