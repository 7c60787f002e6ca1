package pictures

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/figure"
)

// Sweep is what the figures of a sweep are drawn from.
type Sweep struct {
	Parameter string
	Names     []string // of the claims to draw; each is made at some point
	Points    []Point
}

// Point is the values between From and To, with the claims that were verified for all of them.
type Point struct {
	From, To float64
	Claims   claim.Set
}

// Pictures returns a figure for each name.
func (s Sweep) Pictures(ctx context.Context) ([]Picture, error) {
	var sketches []sketch
	files := fileNames{}
	for _, name := range s.Names {
		samples, unproved := s.samples(name)
		caption := fmt.Sprintf("The enclosures of %s against %s, and their widths. A dot hides an enclosure that is shorter than it.", name, s.Parameter)
		if samples[0].From < samples[0].To {
			caption = fmt.Sprintf("The band that is proved to hold %s for every value of %s under it, and its width.", name, s.Parameter)
		}
		if len(unproved) > 0 {
			caption += " At a cross it is not proved."
		}
		draw := func() figure.Figure { return figure.Sweep(s.Parameter, name, samples, unproved) }
		sketches = append(sketches, sketch{name: files.take(name), caption: caption, draw: draw})
	}
	return encode(ctx, sketches)
}

// PNG returns the figure of one claim, for a screen.
func (s Sweep) PNG(name string) ([]byte, error) {
	samples, unproved := s.samples(name)
	if len(samples) == 0 {
		return nil, fmt.Errorf("no run of the sweep claims %s", name)
	}
	return figure.Sweep(s.Parameter, name, samples, unproved).PNG(110)
}

func (s Sweep) samples(name string) (samples, unproved []figure.Sample) {
	for _, point := range s.Points {
		if c, proved := point.Claims[name]; proved {
			samples = append(samples, sample(c, point.From, point.To))
		} else {
			unproved = append(unproved, figure.Sample{From: point.From, To: point.To})
		}
	}
	return samples, unproved
}
