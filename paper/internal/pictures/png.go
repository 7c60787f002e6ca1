package pictures

import (
	"github.com/ergocert/ergocert/paper/internal/attractor"
	"github.com/ergocert/ergocert/paper/internal/figure"
)

// OverviewPNG returns a small picture of the map, and of what says most of it.
func (r Run) OverviewPNG() ([]byte, error) {
	return figure.Overview(r.Material, r.eigenvalues()).PNG(110)
}

// AttractorPNG returns the figure of the attractor of a map with a G, for a screen.
func (r Run) AttractorPNG() ([]byte, error) {
	return figure.Attractor(r.Frame, attractor.New(r.Pieces, r.Support)).PNG(160)
}
