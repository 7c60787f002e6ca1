package attractor

import (
	"math"
	"testing"

	"github.com/ergocert/ergocert/internal/publication"
)

// baker doubles x, and sends the fibre to its two ends, shrunk by lambda and moved towards the middle by inset.
func baker(lambda, inset float64) (pieces []publication.Piece) {
	for b := range 2 {
		digit := float64(b)
		pieces = append(pieces, publication.Piece{
			Lo: digit / 2, Hi: (digit + 1) / 2,
			Slope:    func(float64) float64 { return 2 },
			Preimage: func(t float64) (float64, bool) { return (t + digit) / 2, true },
			G:        func(_, y float64) float64 { return inset + lambda*y + digit*(1-lambda-2*inset) },
		})
	}
	return pieces
}

func uniform(float64) float64 { return 1 }

func TestADeepViewShowsTheCantorSet(t *testing.T) {
	size := math.Pow(3, -20)
	view := Span{2.0 / 3, 2.0/3 + size}
	runs := Merge(New(baker(1.0/3, 0), uniform).Strands(0.3, 0, view, size/80), size/100)
	if len(runs) != 16 {
		t.Fatalf("the fourth level of the set has %d intervals", len(runs))
	}
	for i, run := range runs {
		want := 0.0 // the binary digits of i, doubled, in base 3
		for bit := range 4 {
			want += float64(2*(i>>bit&1)) * math.Pow(3, float64(bit-4))
		}
		if got := (run.Lo - view.Lo) / size; math.Abs(got-want) > 1e-4 {
			t.Errorf("interval %d starts at %g of the view, not %g", i, got, want)
		}
	}
}

func TestTransientPreimagesAreLeftOut(t *testing.T) {
	leftHalf := func(x float64) float64 { return max(0.5-x, 0) }
	if strands := New(baker(0.25, 0), leftHalf).Strands(0.3, 0, unit, 1e-3); len(strands) != 1 || strands[0].Hi > 1e-3 {
		t.Errorf("the strands are %v", strands)
	}
}

func TestAFatAttractorKeepsItsOutline(t *testing.T) {
	a := New(baker(0.95, 0.01), uniform) // the fixed points are 0.2 and 0.8
	runs := Merge(a.Strands(0.3, 1e-3, unit, 1e-3), 1e-3)
	if len(runs) != 1 || math.Abs(runs[0].Lo-0.2) > 1e-3 || math.Abs(runs[0].Hi-0.8) > 1e-3 {
		t.Errorf("the attractor is %v", runs)
	}
	if view, ok := a.Zoom(Whole); ok {
		t.Errorf("zoomed into %v, which has no gap", view)
	}
}

func TestZoomPartsWhatLookedLikeOneStrand(t *testing.T) {
	a, view := New(baker(0.05, 0.1), uniform), Whole
	for range 3 {
		zoom, ok := a.Zoom(view)
		strands := a.Strands(zoom.X.Lo, 0, zoom.Y, zoom.Y.Length()/1000)
		coarse, fine := len(Merge(strands, view.Y.Length()/legible)), len(Merge(strands, zoom.Y.Length()/legible))
		if !ok || fine <= coarse || zoom.Y.Lo < view.Y.Lo || zoom.Y.Hi > view.Y.Hi {
			t.Fatalf("%v has %d strands, and had %d in %v", zoom, fine, coarse, view)
		}
		view = zoom
	}
}
