package exact

import (
	"math"
	"math/big"
	"sync"
)

// tangents holds tan(k·π/24), for the k at which it needs only one square root.
var tangents = sync.OnceValue(func() map[int64]Number {
	root2, root3 := Int(2).Sqrt(), Int(3).Sqrt()
	return map[int64]Number{
		0: {}, 2: Int(2).Sub(root3), 3: root2.Sub(Int(1)), 4: root3.Div(Int(3)),
		6: Int(1), 8: root3, 9: root2.Add(Int(1)), 10: Int(2).Add(root3),
	}
})

// Atan is the arctangent of n.
func (n Number) Atan() Number {
	known := n.enclosure.Atan()
	switch {
	case !known.IsFinite():
		return Within(known)
	case n.enclosure.Hi < 0:
		return n.Neg().Atan().Neg()
	}
	k := int64(math.Round(known.Mid() * (24 / math.Pi)))
	if tangent, ok := tangents()[k]; ok && n.Sub(tangent).IsZero() {
		return Pi().Mul(FromRat(big.NewRat(k, 24)))
	}
	return apply("atan", known, n)
}

// Tanh is the hyperbolic tangent of n.
func (n Number) Tanh() Number {
	switch {
	case n.IsZero():
		return n
	case n.enclosure.Hi < 0:
		return n.Neg().Tanh().Neg()
	}
	return apply("tanh", n.enclosure.Tanh(), n)
}
