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
	// The branches within nearest of a point count as one.
	nearest    = 0x1p-40
	baseCells  = 8
	mostSeeds  = 256
	narrowCell = 0x1p-47
)

// operator is the transfer operator, as a collocation.Kernel.
type operator struct {
	collocation.Linker
	*draft.Branches
	rules [][]node // for each tail
}

// node stands for so many branches of a tail.
type node struct {
	count  float64
	branch func(phase float64) draft.Preimage
}

func newOperator(b *draft.Branches) *operator {
	op := &operator{Branches: b}
	for _, t := range b.Tails {
		op.rules = append(op.rules, ruleOf(t))
	}
	op.At = op.preimages
	return op
}

// ruleOf returns nodes whose sum is that over a tail, for a function that is smooth on each block of digits. Across a block, the digit
// and the distance from the point change by a factor of at most 2.
func ruleOf(t draft.Tail) (nodes []node) {
	from := t.First
	for t.Cut(from) > nearest && from < 0x1p200 {
		count, far := from, t.Cut(from)
		for count > 1 && !(t.Cut(from+count) > far*0.49) {
			count = math.Floor(count / 2)
		}
		places, shares := gaussRule(int(min(count, math.Ceil(approx.Log(far*1e17)/3.3))), count)
		for i, s := range places {
			nodes = append(nodes, node{count * shares[i], t.Branch(from + float64((float64(count*(1+s))-1)/2))})
		}
		from += count
	}
	rest := t.Cut(from)
	last := draft.Preimage{X: t.Point + float64(t.Side*rest/2), Weight: rest}
	return append(nodes, node{1, func(float64) draft.Preimage { return last }})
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
		yield(p.X, p.Weight)
	}
	for i, tail := range op.Tails {
		for _, phase := range tail.Phases(t) {
			for _, n := range op.rules[i] {
				p := n.branch(phase.X)
				yield(p.X, p.Weight*n.count*phase.Weight)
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
