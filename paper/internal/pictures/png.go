package pictures

import (
	"github.com/ergocert/ergocert/paper/internal/attractor"
	"github.com/ergocert/ergocert/paper/internal/figure"
)

// OverviewPNG returns a small picture of the map, and of its attractor or its density.
func (r Run) OverviewPNG() ([]byte, error) {
	density, err := r.storedDensity()
	if err != nil {
		return nil, err
	}
	return figure.Overview(r.Frame, r.Pieces, density).PNG(110)
}

// AttractorPNG returns the figure of the attractor of a map with a G, for a screen.
func (r Run) AttractorPNG() ([]byte, error) {
	density, err := r.storedDensity()
	if err != nil {
		return nil, err
	}
	return figure.Attractor(r.Frame, attractor.New(r.Pieces, density.At)).PNG(160)
}
