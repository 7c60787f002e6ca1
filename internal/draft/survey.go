package draft

// Survey is what the verifier can prove about a function of y on an ellipse of complex numbers: the bounds Y1 to Y3 of
// docs/mathematics/fibres.md. The search needs them to know how many weights to find, and stores them with those.
type Survey struct {
	Obstacle Obstacle // why there are no bounds; the rest is then unset

	Rho, Slope, Swing, Rim float64
	Goal                   float64             // for each term in the brackets of Lemma F4
	Nodes                  float64             // how many meet that goal; it may be +Inf
	Coefficient            func(n int) float64 // the α_n of Lemma F3
	Tail                   func(n int) float64 // their sum from n on
}

// Obstacle is why weights cannot serve a function.
type Obstacle int

// The obstacles.
const (
	NoObstacle    Obstacle = iota
	RoughFunction          // it is not analytic near the fibre
	RoughFibre             // G is not
	NoEllipse              // G keeps none of the ellipses that were tried
)
