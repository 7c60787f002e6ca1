package draft

import "context"

// Atlas is a map with neutral or critical points, in floats, on the charts of docs/mathematics/induced.md. The verifier finds
// the charts, and a search needs them to store a density. The functions may be called from many goroutines.
type Atlas struct {
	Charts    []Chart
	Preimages func(chart int, t float64) []Step
	Image     func(chart int, s float64) (_ Step, found bool) // not found at an anchor
	// Observable returns an observable less its mean, and where it has kinks or jumps; or why it can have no variance.
	Observable func(ctx context.Context, name string) (at func(chart int, s float64) float64, jumps []Step, err error)
	// Costs speaks of the last coarse mesh that was asked about, even if it was refused. It returns how much each cell adds to
	// the share of an error that comes back, and that share. It returns no costs if the matrix has no inverse.
	Costs func() (each []float64, gain float64)
}

// Chart is the points Anchor + Reach·s of the unit interval, for 0 < s < 1.
type Chart struct {
	Anchor, Reach float64
	Spike         float64 // the density is at most a multiple of s^(−Spike), unless the chart is neutral
	Order         float64 // α, if the anchor is a neutral fixed point; otherwise 0
	// Feed is 0 unless a stored density must be 0 on its first cell, from 0 to some δ. The residual there is then about δ^Feed.
	Feed  float64
	Lands bool // T sends the anchor to an anchor
}

// Step is a point that is one step of T away from another.
type Step struct {
	Chart  int
	S      float64
	Weight float64 // 1/|T′| at the earlier point
	Gap    float64 // for a preimage within a neutral chart, t − S with all its digits; otherwise 0
}
