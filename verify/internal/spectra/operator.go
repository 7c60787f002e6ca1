package spectra

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/holomorphic"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/sequence"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// operator is the transfer operator L, in the basis whose functions of the degree d are divided by weightᵈ (Lemma E10).
type operator struct {
	basis
	weight   float64
	degrees  int // the matrix has those below this one
	regions  []region
	branches []branch
	tail     *tail // nil if there are finitely many branches
	numbers  digits.Numbers

	// These are set by enclose.
	matrix    sequence.Operator
	shrink    []multi.Model // weight⁻ᵈ, for each function
	nodes     []multi.Model
	preimages [][]multi.Model   // by branch, and then by node
	transform sequence.Operator // from values at the nodes to coefficients
}

// region says that every branch is holomorphic on the region of the outer ratio, and maps it into that of the inner one.
type region struct {
	outer, inner float64
	inverses     []*holomorphic.Inverse // of each branch, once that is proved
}

// bound says that an operator takes a function g to Σ α·g∘φ + β·g′∘φ, with Σ|α| ≤ plain and Σ|β| ≤ steep on a region.
type bound struct{ plain, steep ball.Upper }

func (o *operator) size() int { return 1 + o.perDegree()*(o.degrees-1) }

func (o *operator) degreeOf(k int) int { return (k + o.perDegree() - 1) / o.perDegree() }

// enclose sets the matrix of L.
func (o *operator) enclose(ctx context.Context) error {
	bounds := make([]bound, len(o.regions))
	for i := range o.regions {
		var err error
		if bounds[i].plain, err = o.proveRegion(ctx, &o.regions[i]); err != nil {
			return err
		}
	}
	if err := o.placeNodes(ctx); err != nil {
		return err
	}
	terms := make([]term, len(o.branches))
	for i, b := range o.branches {
		terms[i].plain = b.w
	}
	sampled, err := o.sample(ctx, terms)
	if c, ok := o.basis.(chebyshev); ok && o.tail != nil && err == nil {
		var rest sequence.Operator
		if rest, err = o.sampleTail(ctx, c); err == nil {
			for k, column := range rest.Columns {
				sampled.Columns[k] = sampled.Columns[k].Add(column)
			}
		}
	}
	if err == nil {
		o.matrix, err = o.interpolate(ctx, sampled, bounds)
	}
	if err == nil && !o.matrix.Rest.IsFinite() {
		return proof.Fail("spectrum-compact", "no region is mapped into one whose ratio is enough below the weight %v", o.weight)
	}
	return err
}

// proveRegion proves what a region says, and bounds the sum of the sizes of the weights on it.
func (o *operator) proveRegion(ctx context.Context, r *region) (sum ball.Upper, err error) {
	r.inverses = make([]*holomorphic.Inverse, len(o.branches))
	err = proof.Chunks(ctx, len(o.branches), 1, func(i, _, _ int) (err error) {
		b := o.branches[i]
		r.inverses[i], err = holomorphic.Invert(ctx, b.t, b.start, o.rim(r.outer), func(w holomorphic.Box) bool { return o.within(w, r.inner) })
		return ofBranch(i, r.outer, err)
	})
	if c, ok := o.basis.(chebyshev); ok && o.tail != nil && err == nil {
		sum, err = o.tail.bound(c, *r)
	}
	if err != nil {
		return sum, err
	}
	for _, inverse := range r.inverses {
		sum = sum.Add(inverse.Slope)
	}
	return sum, nil
}

// ofBranch says of which branch and region a failure speaks.
func ofBranch(i int, ratio float64, err error) error {
	if failure, ok := errors.AsType[*proof.Failure](err); ok {
		return proof.Fail(failure.Check, "branch %d, on the complex region of ratio %.4g: %s", i+1, ratio, failure.Cause)
	}
	return err
}

// placeNodes sets the nodes, their preimages, and the transform.
func (o *operator) placeNodes(ctx context.Context) (err error) {
	p, size := o.numbers.Precision, o.size()
	var grow []multi.Model
	for k := range size {
		power := p.Float(o.weight).PowInt(o.degreeOf(k))
		o.nodes, o.shrink = append(o.nodes, o.node(p, k, size)), append(o.shrink, power.PowInt(-1))
		grow = append(grow, power.Mul(p.Int(min(k+1, 2))).Div(p.Int(size)))
	}
	o.transform.Columns, err = proof.Each(ctx, size, 4, func(l int) sequence.Vector {
		_ = work.Spend(ctx, samplingCost(p, 4*size)) // Each notices
		values := o.values(o.nodes[l], size)
		for k := range values {
			values[k] = values[k].Mul(grow[k])
		}
		return sequence.NewVector(p, values, ball.Upper{})
	})
	if err != nil {
		return err
	}
	o.preimages, err = proof.Each(ctx, len(o.branches), 1, func(i int) (preimages []multi.Model) {
		t, inverse := o.branches[i].t, o.regions[0].inverses[i]
		program := o.numbers.Compile(ctx, t, t.DX())
		for _, z := range o.nodes {
			x := guessDigits(ctx, program, z, p.Float(guessPreimage(t, z.Near(0), inverse.Real)))
			preimages = append(preimages, checkPreimage(ctx, program, inverse, z, x))
		}
		return preimages
	})
	return err
}

// checkPreimage holds φ(z), given any x. If x is a real value of φ, it is within |t(x) − z|·sup|φ′| of that.
func checkPreimage(ctx context.Context, t *digits.Program, phi *holomorphic.Inverse, z, x multi.Model) multi.Model {
	if !phi.Real.Holds(dynamics.SpanOf(x.Range())) {
		return multi.Model{}
	}
	return x.Widen(t.At(ctx, x)[0].Sub(z).Mag().Mul(phi.Slope))
}

// term is what a branch φ adds to the image of a function g: plain·g + steep·g′, at φ. A steep that is nil stands for 0.
type term struct{ plain, steep *formula.Expr }

// sample holds the values at the nodes of the images of the basis functions, for an operator with a term for each branch.
func (o *operator) sample(ctx context.Context, terms []term) (sampled sequence.Operator, err error) {
	p, size := o.numbers.Precision, o.size()
	programs := make([]*digits.Program, len(terms))
	for i, t := range terms {
		programs[i] = o.numbers.Compile(ctx, t.plain, cmp.Or(t.steep, t.plain))
	}
	rows, err := proof.Each(ctx, size, 2, func(l int) []multi.Model {
		sums := slices.Repeat([]multi.Model{p.Int(0)}, size)
		add := func(factor multi.Model, values []multi.Model) {
			for k, value := range values {
				sums[k] = sums[k].Add(value.Mul(factor))
			}
		}
		for i := 0; i < len(terms) && work.Spend(ctx, samplingCost(p, size)) == nil; i++ {
			x := o.preimages[i][l]
			factors, values := programs[i].At(ctx, x), o.values(x, size)
			if add(factors[0], values); terms[i].steep != nil {
				add(factors[1], o.slopes(values))
			}
		}
		return sums
	})
	if err != nil {
		return sampled, err
	}
	sampled.Columns, err = proof.Each(ctx, size, 4, func(k int) sequence.Vector {
		column := make([]multi.Model, size)
		for l, row := range rows {
			column[l] = row[k].Mul(o.shrink[k])
		}
		return sequence.NewVector(p, column, ball.Upper{})
	})
	return sampled, err
}

// interpolate holds an operator, given its samples and its bound on each region. The coefficients that interpolation leaves out
// also fall on those that it keeps, and so count twice.
func (o *operator) interpolate(ctx context.Context, sampled sequence.Operator, bounds []bound) (sequence.Operator, error) {
	a, err := o.transform.Mul(ctx, sampled)
	if err != nil {
		return a, err
	}
	a.Rest = ball.Unbounded()
	growth := ball.Exact(float64(o.degrees + 1)).Div(ball.Exact(float64(o.degrees))).Sqr() // of the steepness, from there on
	for i, r := range o.regions {
		if ball.Exact(r.inner).Mul(growth).Hi().AtMost(o.weight) {
			a.Rest = a.Rest.Or(o.coefficients(r, bounds[i], o.degrees, 0))
		}
	}
	for k, column := range a.Columns {
		beyond := ball.Unbounded()
		for i, r := range o.regions {
			beyond = beyond.Or(o.coefficients(r, bounds[i], o.degreeOf(k), o.degrees))
		}
		if !column.Radius().IsFinite() {
			return a, proof.Fail("spectrum-matrix", "the column %d of the matrix has no enclosure at %d bits", k, o.numbers.Bits())
		}
		a.Columns[k] = column.Widen(beyond.Times(2))
	}
	return a, nil
}

// coefficients bounds the norm of those from some degree on, in the image of a basis function of the given degree.
func (o *operator) coefficients(r region, b bound, degree, from int) ball.Upper {
	weight := ball.Exact(o.weight)
	fall := weight.Div(ball.Exact(r.outer))
	logarithm := ball.Exact(r.inner).Div(weight).Log().Mul(ball.Exact(float64(degree))).Add(fall.Log().Mul(ball.Exact(float64(from))))
	return b.plain.Add(b.steep.Mul(o.steepness(degree))).Mul(logarithm.Hi().Exp()).Times(float64(2 * o.perDegree())).Div(fall.Sqr().Hi().Complement().Sqrt())
}

// mass holds the functional ∫g. Since L keeps it, it is no larger on a basis function than L is.
func (o *operator) mass() sequence.Operator {
	mass := sequence.Operator{Rest: o.matrix.Rest}
	for k, integral := range o.masses(o.numbers.Precision, o.size()) {
		mass.Columns = append(mass.Columns, sequence.NewVector(o.numbers.Precision, []multi.Model{integral.Mul(o.shrink[k])}, ball.Upper{}))
	}
	return mass
}
