package iterate

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/testmaps"
)

// randomMeasure is a probability on about half the cells of a grid.
func randomMeasure(random *rand.Rand, columns, rows grid.Grid) *plane.Measure {
	m := &plane.Measure{Cells: &plane.Cells{Columns: columns, Rows: rows, Start: []int32{0}}}
	total := 0.0
	for range columns {
		always := random.Int32N(int32(rows))
		for row := range int32(rows) {
			if row == always || random.IntN(2) == 0 {
				m.Row, m.Mass = append(m.Row, row), append(m.Mass, random.Float64())
				total += m.Mass[len(m.Mass)-1]
			}
		}
		m.Start = append(m.Start, int32(len(m.Row)))
	}
	for i := range m.Mass {
		m.Mass[i] /= total
	}
	return m
}

// bins is a signed measure on a fibre, rounded to short intervals.
type bins [2000]float64

func (b *bins) add(y, mass float64) { b[grid.Grid(len(b)).Locate(y)] += mass }

// addFibre adds the image under g of weight times the fibre of m over a column.
func (b *bins) addFibre(m *plane.Measure, column int, weight float64, g func(y float64) float64) {
	points := len(b) / int(m.Rows)
	for i, row := range m.RowsOf(column) {
		for k := range points {
			y := (float64(row) + (float64(k)+0.5)/float64(points)) / float64(m.Rows)
			b.add(g(y), weight*m.MassesOf(column)[i]/m.Columns.Width(column)/float64(points))
		}
	}
}

// norm is |ν|: the masses beyond y, seen from ½, integrated over y.
func (b *bins) norm() (norm float64) {
	below, above := 0.0, 0.0
	for i := range len(b) / 2 {
		low, high := b[i], b[len(b)-1-i]
		norm += (math.Abs(below+low/2) + math.Abs(above+high/2)) / float64(len(b))
		below, above = below+low, above+high
	}
	return norm
}

func identity(y float64) float64 { return y }

func TestFibreDistanceAgreesWithQuadrature(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 12))
	for range 200 {
		m := randomMeasure(random, 2, []grid.Grid{1, 5, 8}[random.IntN(3)])
		var atoms []atom
		var want bins
		for range random.IntN(8) {
			at, mass := []float64{0, 0.5, 1, random.Float64(), random.Float64()}[random.IntN(5)], random.Float64()/4
			atoms = append(atoms, atom{at, interval.Point(mass)})
			want.add(at, mass)
		}
		want.addFibre(m, 1, -1, identity)
		if got := fibreDistance(atoms, m, 1); !(math.Abs(got-want.norm()) < 1e-3) {
			t.Fatalf("got %v, want %v", got, want.norm())
		}
	}
}

// sampledResidual approximates V(Lμ̃ − μ̃) from its definition.
func sampledResidual(system *dynamics.System, m *plane.Measure) (sum float64) {
	const fibres = 120
	for k := range fibres {
		t := (float64(k) + 0.5) / fibres
		var difference bins
		difference.addFibre(m, m.Columns.Locate(t), -1, identity)
		for _, piece := range system.Pieces {
			if x := piece.InverseFloat(t); piece.ImageCore().Contains(t) {
				difference.addFibre(m, m.Columns.Locate(x), piece.W.Float(x, 0), func(y float64) float64 { return piece.G.Float(x, y) })
			}
		}
		sum += difference.norm() / fibres
	}
	return sum
}

func TestResidualBoundsTheSampledOne(t *testing.T) {
	for name, branches := range testmaps.SkewProducts {
		system := testmaps.System(t, branches...)
		for _, size := range [][2]grid.Grid{{1, 1}, {3, 5}, {40, 40}} {
			m := randomMeasure(rand.New(rand.NewPCG(13, 14)), size[0], size[1])
			bound, err := boundResidual(t.Context(), system, m, func(int) {})
			if err != nil {
				t.Fatal(err)
			}
			sampled, excess := sampledResidual(system, m), 1/float64(size[0])
			if !(bound.total() > 0.97*sampled && bound.total() < sampled+excess) {
				t.Errorf("%s on %v: the bound is %v, and sampling gives %v", name, size, bound.total(), sampled)
			}
		}
	}
}

// Half the mass is on each of the rows [0,¼] and [¾,1]. Their images become atoms at 1/32, 7/32, 25/32
// and 31/32, each of mass ¼; moving a quarter of the mass from [0,⅛] to 1/32 costs 5/128 for each unit.
func TestBakerResidualIsExact(t *testing.T) {
	m := &plane.Measure{
		Cells: &plane.Cells{Columns: 2, Rows: 4, Start: []int32{0, 2, 4}, Row: []int32{0, 3, 0, 3}},
		Mass:  []float64{0.25, 0.25, 0.25, 0.25},
	}
	got, err := boundResidual(t.Context(), testmaps.System(t, testmaps.Baker...), m, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	for _, pair := range [][2]float64{{got.fibres, 5.0 / 128}, {got.rows, 1.0 / 64}, {got.columns, 0}} {
		if !(math.Abs(pair[0]-pair[1]) < 1e-13) {
			t.Errorf("got %+v, want 5/128, 0 and 1/64", got)
		}
	}
}

func TestPowerIsWithinItsBoundOfTheExactProduct(t *testing.T) {
	const cells, steps = 6, 12
	random := rand.New(rand.NewPCG(15, 16))
	rat := func(f float64) *big.Rat { return new(big.Rat).SetFloat64(f) }
	matrix, start, exact := &plane.Matrix{}, make([]float64, cells), make([]*big.Rat, cells)
	for source := range int32(cells) {
		start[source] = random.Float64() / 3
		exact[source] = rat(start[source])
		p := random.Float64()
		matrix.Source = append(matrix.Source, source, source)
		matrix.Target = append(matrix.Target, source/2, source/2+cells/2)
		matrix.Probability = append(matrix.Probability, p, 1-p)
	}
	for range steps {
		next := make([]*big.Rat, cells)
		for i := range next {
			next[i] = new(big.Rat)
		}
		for k, target := range matrix.Target {
			next[target].Add(next[target], new(big.Rat).Mul(exact[matrix.Source[k]], rat(matrix.Probability[k])))
		}
		exact = next
	}
	masses, bound, err := power(t.Context(), matrix, start, steps, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	distance := new(big.Rat)
	for i, difference := range exact {
		distance.Add(distance, difference.Abs(difference.Sub(difference, rat(masses[i]))))
	}
	if distance.Sign() == 0 || distance.Cmp(rat(bound)) > 0 || bound > 1e-14 {
		t.Errorf("the distance is %s, and the bound %v", distance.FloatString(20), bound)
	}
}

func TestRegrid(t *testing.T) {
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-15 }
	if got := regrid([]float64{0.3, 0.6, 0.1}, 2); !slices.EqualFunc(got, []float64{0.6, 0.4}, near) {
		t.Errorf("coarser: %v", got)
	}
	if got := regrid([]float64{0.6, 0.4}, 3); !slices.EqualFunc(got, []float64{0.4, 1.0 / 3, 0.8 / 3}, near) {
		t.Errorf("finer: %v", got)
	}
}

func TestEnoughSteps(t *testing.T) {
	got := []int{enoughSteps(0.5, 1, 64), enoughSteps(0.5, 4, 64), enoughSteps(0.9999, 1, 64)}
	if !slices.Equal(got, []int{10, 3, maxSteps}) {
		t.Errorf("got %v", got)
	}
}
