package tails

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/grid"
)

const (
	// The branches of a tail count until they are this near its point, and then while a block of them has this mass.
	nearest, negligible  = 0x1p-40, 0x1p-52
	lastDigit, mostNodes = 0x1p200, 12

	baseCells  = 8
	mostSeeds  = 256
	narrowCell = 0x1p-47
)

// weight gives that of a preimage in an operator.
type weight func(draft.Preimage) float64

func bySlope(p draft.Preimage) float64 { return p.Weight }

// operator is a sum over the branches, as a collocation.Kernel.
type operator struct {
	collocation.Linker
	*draft.Branches
	weight weight
	rules  [][]node // for each tail
}

// node stands for so many branches of a tail.
type node struct {
	count  float64
	branch func(phase float64) draft.Preimage
}

func newOperator(b *draft.Branches, w weight) *operator {
	op := &operator{Branches: b, weight: w}
	for _, t := range b.Tails {
		op.rules = append(op.rules, ruleOf(t, w))
	}
	op.At = op.preimages
	return op
}

// ruleOf returns nodes whose sum is that over a tail, for a function that is smooth on each block of digits. Across a block, the digit
// and the distance from the point change by a factor of at most 2, so that each node gains a factor of about 30.
func ruleOf(t draft.Tail, w weight) (nodes []node) {
	for from := t.First; from < lastDigit; {
		count, far := from, t.Cut(from)
		for count > 1 && !(t.Cut(from+count) > far*0.49) {
			count = math.Floor(count / 2)
		}
		mass := count * math.Abs(w(t.Branch(from)(0.4)))
		if !(mass < math.Inf(1) && (mass > negligible || far > nearest)) {
			break
		}
		places, shares := gaussRule(int(min(count, max(math.Ceil(approx.Log(max(mass, far)*1e17)/3.3), 1), mostNodes)), count)
		for i, s := range places {
			nodes = append(nodes, node{count * shares[i], t.Branch(from + float64((float64(count*(1+s))-1)/2))})
		}
		from += count
	}
	return nodes
}

// gaussRule returns so many places and their shares, which give the mean of a polynomial of twice that degree, less 1, over the
// midpoints of count equal parts of [−1,1]. It is the method of Golub and Welsch, for Gram's polynomials.
func gaussRule(nodes int, count float64) (places, shares []float64) {
	jacobi := mat.NewSymDense(nodes, nil)
	for i := 1; i < nodes; i++ {
		square := float64(i * i)
		jacobi.SetSym(i-1, i, math.Sqrt(square*(1-square/(count*count))/float64(4*i*i-1)))
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(jacobi, true)
	eigen.VectorsTo(&vectors)
	for i := range nodes {
		shares = append(shares, vectors.At(0, i)*vectors.At(0, i))
	}
	return eigen.Values(nil), shares
}

// preimages yields the terms of the operator at t.
func (op *operator) preimages(t float64, yield func(x, weight float64)) {
	for _, p := range op.Preimages(t) {
		yield(p.X, op.weight(p))
	}
	for i, tail := range op.Tails {
		for _, phase := range tail.Phases(t) {
			for _, n := range op.rules[i] {
				p := n.branch(phase.X)
				p.Weight *= phase.Weight
				yield(p.X, op.weight(p)*n.count)
			}
		}
	}
}

// jump is a point at which a solution may jump, with about the size of that jump.
type jump struct{ x, size float64 }

// orbits follows the ends of the branches and some further points, while their jumps count.
func orbits(b *draft.Branches, further []float64) (edges grid.Edges, all []jump) {
	var front []jump
	for _, x := range append(further[:len(further):len(further)], b.Ends...) {
		front = append(front, jump{x, 1})
	}
	for edges = (grid.Edges{0, 1}); len(front) > 0 && len(edges) < mostSeeds+len(further); front = front[1:] {
		if j := front[0]; j.size > 0x1p-53 && edges.Insert(j.x, narrowCell) {
			t, weight := b.Image(j.x)
			all, front = append(all, j), append(front, jump{t, j.size * weight})
		}
	}
	return edges, all
}

// Edges is that of collocation.Kernel, as is Jitter.
func (op *operator) Edges(_ float64, jumps ...float64) grid.Edges {
	edges, _ := orbits(op.Branches, jumps)
	for i := 1; i < baseCells; i++ {
		edges.Insert(float64(i)/baseCells, narrowCell)
	}
	return edges
}

func (*operator) Jitter() float64 { return 0x1p-51 }
