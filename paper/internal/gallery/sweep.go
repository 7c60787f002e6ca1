package gallery

import (
	"context"
	"fmt"
	"strings"

	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/figure"
)

// Sweep is what the figures of a sweep are drawn from.
type Sweep struct {
	Parameter string
	Names     []string // of the claims to draw; each is made at some point
	Points    []Point
}

// Point is one value of the parameter, with the claims that were verified there.
type Point struct {
	Value  float64
	Claims map[string]claim.Claim
}

// Pictures returns a figure for each name.
func (s Sweep) Pictures(ctx context.Context) ([]Picture, error) {
	var sketches []sketch
	taken := map[string]bool{}
	for i, name := range s.Names {
		var samples []figure.Sample
		var unproved []float64
		for _, point := range s.Points {
			if c, proved := point.Claims[name]; proved {
				samples = append(samples, figure.Sample{Parameter: point.Value, Lo: c.Lo.Float(), Hi: c.Hi.Float(), Width: c.Width.Float()})
			} else {
				unproved = append(unproved, point.Value)
			}
		}
		caption := fmt.Sprintf("The enclosures of %s against %s, and their widths. A dot hides an enclosure that is shorter than it.", name, s.Parameter)
		if len(unproved) > 0 {
			caption += " At a cross it is not proved."
		}
		// File names are short, and differ in more than case. Only this suffix has a second hyphen.
		file := strings.ToLower(strings.ReplaceAll(name[:min(len(name), 64)], ".", "-"))
		if taken[file] {
			file = fmt.Sprintf("%s-%d", file, i+1)
		}
		taken[file] = true
		sketches = append(sketches, sketch{name: file, caption: caption, figure: figure.Sweep(s.Parameter, name, samples, unproved)})
	}
	return encode(ctx, sketches)
}
