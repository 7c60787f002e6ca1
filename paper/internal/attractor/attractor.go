// Package attractor finds, in floating point, where the attractor crosses a vertical line. It serves figures only.
//
// The attractor over x is the union, over the preimages x′ of x, of G(x′, the attractor over x′). So each chain of
// preimages gives an interval that holds a part of it, and longer chains give shorter intervals. A chain is followed
// until its interval is too short to see or has left the view, which makes a zoom as cheap as the whole.
package attractor

import (
	"math"
	"sync"

	"github.com/ergocert/ergocert/internal/publication"
)

const (
	// Where the stored density is below this, x counts as transient.
	leastDensity = 1e-5
	// The evaluations of G for one line. Only an attractor that nearly fills an area uses them up.
	effort = 1 << 13
	// The strips of the square for which the attractor's outline is kept, and the steps that find it.
	outlineStrips, outlineSteps = 512, 200
)

// Span is an interval of the unit square's side.
type Span struct{ Lo, Hi float64 }

// Length returns Hi − Lo.
func (s Span) Length() float64 { return s.Hi - s.Lo }

func (s Span) join(t Span) Span { return Span{min(s.Lo, t.Lo), max(s.Hi, t.Hi)} }

var unit = Span{0, 1}

// Attractor is that of a skew product on the unit square. It is safe for concurrent use.
type Attractor struct {
	pieces  []publication.Piece
	density func(x float64) float64
	outline func() []Span
}

// New returns the attractor of the map with these pieces, which must have a G, and this invariant density.
func New(pieces []publication.Piece, density func(x float64) float64) *Attractor {
	a := &Attractor{pieces: pieces, density: density}
	a.outline = sync.OnceValue(a.findOutline)
	return a
}

// chain is a backward orbit, from its earliest point to the line, which is the link without a piece.
type chain struct {
	piece *publication.Piece
	x     float64
	shift float64 // how far x moves when the line moves by a column
	next  *chain
	depth int
}

// carry returns the image on the line of an interval over the earliest point, the line being moved by some columns.
func (c *chain) carry(y Span, columns float64) Span {
	for ; c.piece != nil; c = c.next {
		x := min(max(c.x+float64(columns*c.shift), c.piece.Lo), c.piece.Hi)
		y = Span{c.piece.G(x, y.Lo), c.piece.G(x, y.Hi)}
	}
	return Span{min(y.Lo, y.Hi), max(y.Lo, y.Hi)}
}

// extend appends the chains that are one preimage longer than c.
func (a *Attractor) extend(chains []*chain, c *chain) []*chain {
	for i := range a.pieces {
		piece := &a.pieces[i]
		if x, found := piece.Preimage(c.x); found && a.density(x) > leastDensity {
			chains = append(chains, &chain{piece, x, c.shift / piece.Slope(x), c, c.depth + 1})
		}
	}
	return chains
}

// Strands returns, in no order, the intervals of y in which the attractor crosses a column of the given width round
// x. Those that miss the view may be left out. Gaps narrower than the resolution may be closed.
func (a *Attractor) Strands(x, width float64, view Span, resolution float64) (strands []Span) {
	margin := float64(32 * resolution) // for a steep strand that enters the view within the column
	queue := a.extend(nil, &chain{x: x, shift: width})
	for spent := 0; len(queue) > 0; queue = queue[1:] {
		c, start := queue[0], unit
		if spent > effort {
			start = a.outline()[strip(c.x)]
		}
		switch y := c.carry(start, 0); {
		case !(y.Hi >= view.Lo-margin && y.Lo <= view.Hi+margin): // also if G is undefined, within rounding of an end
		case y.Length() > resolution && spent <= effort:
			before := len(queue)
			queue = a.extend(queue, c)
			spent += 2 * (len(queue) - before) * (c.depth + 1)
		default:
			middle := Span{(start.Lo + start.Hi) / 2, (start.Lo + start.Hi) / 2}
			drift := math.Abs(c.carry(middle, 0.5).Lo - c.carry(middle, -0.5).Lo)
			if !(drift < margin) {
				drift = margin
			}
			strands = append(strands, Span{y.Lo - float64(drift/2), y.Hi + float64(drift/2)})
		}
	}
	return strands
}

func strip(x float64) int { return min(max(int(x*outlineStrips), 0), outlineStrips-1) }

// findOutline returns the lowest and the highest point of the attractor over each strip.
func (a *Attractor) findOutline() []Span {
	outline, preimages, count := make([]Span, outlineStrips), make([][]*chain, outlineStrips), 0
	for i := range outline {
		outline[i], preimages[i] = unit, a.extend(nil, &chain{x: (float64(i) + 0.5) / outlineStrips})
		count += len(preimages[i])
	}
	for range min(outlineSteps, 1+effort*outlineStrips/(count+1)) {
		for i, chains := range preimages {
			image := Span{1, 0}
			for _, c := range chains {
				image = image.join(c.carry(outline[strip(c.x)], 0))
			}
			if image.Length() >= 0 {
				outline[i] = image
			}
		}
	}
	return outline
}
