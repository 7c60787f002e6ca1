package digits

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/multi"
)

// Nothing here needs a proof: it steers the tiles of the means, and counts the work.

// finest is about the shortest length that a precision can work with.
func finest(p *multi.Precision) float64 { return p.Epsilon() * 0x1p10 }

// aim is the width of a claim, and the error of the density that causes it.
type aim struct{ width, epsilon float64 }

// meanGoal is the width that is aimed at, if one is. Otherwise it is what the error of the density caused in floats, shrunk
// as that error has.
func meanGoal(width float64, inFloats mean.Enclosure, floatError, preciseError ball.Upper) aim {
	epsilon := preciseError.Float()
	size := max(inFloats.Budget.Size(draft.DensityError)/floatError.Float(), 0x1p-10*math.Abs(inFloats.Mid), 0x1p-60)
	return aim{cmp.Or(width, float64(2*size*epsilon)), epsilon}
}

type meanGuide struct {
	*multi.Precision
	unit, tiles float64 // the error allowed to a short tile, and about the number of tiles
	meshed      bool
	aim
}

func newMeanGuide(p *multi.Precision, meshes []mesh, parts int, goal aim) *meanGuide {
	g := &meanGuide{Precision: p, aim: goal, meshed: len(meshes) > 0, tiles: float64(256 + 2*parts*p.Bits())}
	for _, m := range meshes {
		g.tiles += float64(len(m))
	}
	g.unit = max(goal.width/(128*g.tiles), finest(p))
	return g
}

// margin is the length of the tile at an end.
func (g *meanGuide) margin(end multi.Model) multi.Model {
	return g.Float(max(finest(g.Precision), 4*end.Rad()))
}

func (g *meanGuide) budget() halving.Budget { return halving.Budget{Halvings: new(2048 + 16*g.Bits())} }

// tooLong reports whether a tile is too long for its range to follow the function. Without a mesh, no range is paired with the
// error of a density, so longer tiles will do.
func (g *meanGuide) tooLong(x span) bool {
	length := x.length().Near(0)
	return effort.TooLong(length) && (g.meshed || length > 1.0/16)
}

// slack is the error that a model on a tile may have.
func (g *meanGuide) slack(length multi.Model) float64 { return g.unit / (8 * length.Near(0)) }

// loose reports whether to halve a tile with these integrals. Where φ bends, its range is too wide.
func (g *meanGuide) loose(phi multi.Model, integrals []multi.Model, length multi.Model) bool {
	width := length.Near(0)
	bends := width > g.epsilon && phi.Swing().Float()-math.Abs(phi.Near(1)) > max(g.width/g.epsilon/32, phi.Swing().Float()/6)
	loose := func(integral multi.Model) bool {
		return !(integral.Rad() <= float64(g.unit*(1+float64(width*g.tiles)))+float64(finest(g.Precision)*math.Abs(integral.Near(0))))
	}
	rounding := phi.Rad()*width <= finest(g.Precision)*phi.Mid().Swing().Float() && phi.Defined() // of x, which no halving lessens
	return !(width < finest(g.Precision)/8) && (bends || !rounding && slices.ContainsFunc(integrals, loose))
}

// slackFor is the error that a model may have, if its product with the factor may have slack.
func slackFor(slack float64, factor multi.Model) float64 { return slack / factor.Mag().Float() }

// cancels reports whether rounding costs e many of its digits on x.
func cancels(e *formula.Expr, x dynamics.Span) bool {
	value := e.Ball(ball.Exact(x.Mid()), ball.Ball{})
	return !(value.Rad <= 1e-12*(1+math.Abs(value.Mid)))
}

// removable reports whether a germ with these values shows that there is no true singularity.
func removable(values ball.Ball) bool { return values.Rad <= (1+math.Abs(values.Mid))/16 }

// onlyNoise reports whether the radius of a model is about what rounding gives at one point.
func onlyNoise(phi, atPoint multi.Model) bool { return phi.Rad() <= 1024*atPoint.Rad() }

// negligible reports whether a size is so small beside slack that a sharper bound is not worth the trouble.
func negligible(size ball.Upper, slack float64) bool { return size.Float() <= 8*slack }

// narrows reports whether a step of Lemma X6 has gained enough for another.
func narrows(next, before multi.Model) bool { return next.Rad() < before.Rad()/2 }

// ProductCost is about the nanoseconds of a product of models with so many terms.
func ProductCost(like multi.Model, first, second int) int {
	rows := 3
	if like.Defined() {
		rows = like.Precision().Bits()/58 + 2
	}
	return 300 + (first+second)*rows*(rows+2) + first*second*rows*rows/24
}

func stepCost(s *formula.Step, result multi.Model) int {
	terms := result.Terms()
	if !result.Defined() {
		terms = multi.MaxTerms / 8
	}
	switch s.Op { //nolint:exhaustive // the cheap ones
	case formula.OpConstant, formula.OpX:
		return 10
	case formula.OpAdd, formula.OpSub, formula.OpNeg, formula.OpAbs:
		return ProductCost(result, terms, 0) / 2
	case formula.OpMul:
		return ProductCost(result, terms, terms/2)
	case formula.OpPow:
		if n, whole := s.Value.SmallInt(); whole {
			return ProductCost(result, terms, terms) * bits.Len(uint(1+max(n, -n)))
		}
	default:
	}
	return 4*ProductCost(result, terms, terms) + 8*ProductCost(result, 2, 2)
}

// constantCost goes by the text of the number, in which a function takes several characters.
func constantCost(p *multi.Precision, value exact.Number) int {
	return len(value.String()) * ProductCost(p.Int(1), 2, 2)
}

func readingCost(p multi.Model, parts int) int { return parts * ProductCost(p, p.Terms(), 0) / 2 }

func compositionCost(p, x, result multi.Model) int {
	return p.Terms() * ProductCost(p, x.Terms()/2, result.Terms()/2)
}

func cellCost(p multi.Model) int { return 10 * ProductCost(p, p.Terms(), 1) }

func tileCost(phi multi.Model) int {
	return 4*ProductCost(phi, phi.Terms(), 1) + ProductCost(phi, phi.Terms(), 64)
}

// residualGoal and integralGoal are small beside the error that the density carries into a variance.
func residualGoal(carried ball.Upper) float64 { return carried.Float() / 4 }

func integralGoal(carried ball.Upper) aim { return aim{width: carried.Float(), epsilon: 1} }
