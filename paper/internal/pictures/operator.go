package pictures

import (
	"fmt"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/paper/internal/figure"
)

// This file has the figures that go with growth rates and eigenvalues.

func (r Run) survivors() []sketch {
	if r.Survivors == nil {
		return nil
	}
	const caption = "The points that survive one step, two steps, and so on. They shrink to the repeller. An interval too short to see is drawn wider."
	return []sketch{{name: "survivors", caption: caption, draw: func() figure.Figure { return figure.Survivors(r.Frame.X, r.Survivors) }}}
}

func (r Run) eigenfunctions() (sketches []sketch) {
	files := fileNames{}
	for _, g := range r.Eigenfunctions {
		sketches = append(sketches, sketch{
			name:    files.take("eigenfunction." + g.Claim),
			caption: fmt.Sprintf("The stored eigenfunction g of the weighted operator from which %s is proved, scaled to the height 1.", g.Claim),
			draw:    func() figure.Figure { return figure.Eigenfunction(r.Frame.X, g.Piecewise) },
		})
	}
	return sketches
}

// eigenvalues returns about those that are claimed, by falling size.
func (r Run) eigenvalues() (all []complex128) {
	middle := func(name string) float64 { return (r.Claims[name].Lo.Float() + r.Claims[name].Hi.Float()) / 2 }
	for {
		re, im := claims.Eigenvalue(len(all) + 1)
		if r.Claims[re].Name == "" || r.Claims[im].Name == "" {
			return all
		}
		all = append(all, complex(middle(re), middle(im)))
	}
}

func (r Run) spectrum() []sketch {
	eigenvalues := r.eigenvalues()
	if len(eigenvalues) == 0 {
		return nil
	}
	const caption = "The eigenvalues that are enclosed, and the unit circle. The rest of the spectrum lies in the shaded disc. A multiple eigenvalue is one dot."
	return []sketch{{name: "spectrum", caption: caption, draw: func() figure.Figure { return figure.Spectrum(eigenvalues) }}}
}
