package neutral

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
)

// looseShape asks for more than the difference of Δ′ and Δ/s will use up, which is a share α of either.
func looseShape(t shape, tile dynamics.Span, order ball.Ball) bool {
	return !(t.step.Rad <= min(order.Mid, 1)/16*t.step.Mid) && tile.Width() > tile.Hi/64
}
