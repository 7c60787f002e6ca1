package problem

import (
	"fmt"
	"strings"

	"github.com/ergocert/ergocert/stages/internal/exact"
)

// This file reads what happens to an orbit beside the map: it escapes, or noise moves it.

// Hole is an interval in which orbits escape. It may overlap others, and reach past the ends of [0,1].
type Hole struct{ Lo, Hi exact.Number }

// Noise is the number that is added after each step.
type Noise struct {
	Gaussian bool
	Sigma    exact.Number // if Gaussian, the standard deviation, which is positive; the mean is 0
	Lo, Hi   exact.Number // otherwise it is uniform on [Lo, Hi], and Lo < Hi
	Boundary Boundary
}

// Boundary says how a point that noise has carried out of the interval comes back.
type Boundary string

// The boundaries. With Unstated it must be proved that no point leaves.
const (
	Unstated Boundary = ""
	Wrap     Boundary = "wrap"
	Reflect  Boundary = "reflect"
)

// readOpen comes before the branches, since those of an open map may leave gaps.
func (r *reader) readOpen() (err error) {
	open, holes := r.root.fields["open"], r.root.fields["holes"]
	if r.Open, err = truth(open, "open"); err != nil || holes == nil {
		return err
	}
	if holes.items == nil {
		return errorAt(holes.line, `holes is a list of intervals, as in [["0.6", "0.7"]]`)
	}
	if open != nil && !r.Open && len(holes.items) > 0 {
		return errorAt(open.line, "open is false, but the map has holes; keep one of the two")
	}
	r.Open = r.Open || len(holes.items) > 0
	return nil
}

// readHoles also writes the keys open and holes, which stand before any table.
func (r *reader) readHoles() error {
	if r.Open {
		r.head = "open = true\n"
	}
	list := r.root.fields["holes"]
	if list == nil || len(list.items) == 0 {
		return nil
	}
	entries := list.items
	if entries[0].items == nil { // one hole, in single brackets
		entries = []*value{list}
	}
	if len(entries) > maxBranches {
		return errorAt(list.line, "there are more than %d holes", maxBranches)
	}
	var texts []string
	for _, entry := range entries {
		lo, hi, err := r.readEnds(entry, "hole")
		if err != nil {
			return err
		}
		x, from, to := r.Frame.X, entry.items[0].text, entry.items[1].text
		hole := Hole{x.ToUnit(lo), x.ToUnit(hi)}
		if hole.Lo.Enclosure().Lo >= 1 || hole.Hi.Enclosure().Hi <= 0 {
			return errorAt(entry.line, "the hole (%s, %s) lies outside the interval %s", from, to, x)
		}
		r.Holes, texts = append(r.Holes, hole), append(texts, fmt.Sprintf("[%s, %s]", quote(from), quote(to)))
	}
	r.head += "holes = [" + strings.Join(texts, ", ") + "]\n"
	return nil
}

func (r *reader) readNoise() error {
	table, err := r.section("noise", "uniform", "sigma", "boundary")
	if err != nil || r.root.fields["noise"] == nil {
		return err
	}
	uniform, sigma := table.fields["uniform"], table.fields["sigma"]
	switch {
	case (uniform == nil) == (sigma == nil):
		return errorAt(table.line, `[noise] needs exactly one of uniform = ["a", "b"] and sigma, the standard deviation of Gaussian noise`)
	case r.HasFibre():
		return errorAt(table.line, "noise is for a map of the interval, and this map has a G; leave G out to study T with noise, or leave [noise] out")
	case r.Open:
		return errorAt(table.line, "a map with noise cannot be open or have holes; noise.boundary brings back what leaves the interval")
	}
	r.Noise = &Noise{Gaussian: sigma != nil}
	if err := r.readNoiseSize(uniform, sigma); err != nil {
		return err
	}
	boundary := table.fields["boundary"]
	if boundary == nil {
		if r.Noise.Gaussian {
			return errorAt(table.line, `Gaussian noise can carry any point out of the interval; add boundary = "wrap" or boundary = "reflect" to [noise]`)
		}
		return nil
	}
	if r.Noise.Boundary = Boundary(strings.ToLower(plain(boundary.text))); r.Noise.Boundary != Wrap && r.Noise.Boundary != Reflect {
		return errorAt(boundary.line, `noise.boundary must be "wrap" or "reflect", not %.40q`, boundary.text)
	}
	r.write("boundary", string(r.Noise.Boundary))
	return nil
}

// readNoiseSize reads whichever of the two keys is given.
func (r *reader) readNoiseSize(uniform, sigma *value) error {
	length := r.Frame.X.Length
	if uniform != nil {
		if len(uniform.items) != 2 {
			return errorAt(uniform.line, `noise.uniform is the two ends of the noise, as in ["-0.01", "0.01"]`)
		}
		lo, hi, err := r.readEnds(uniform, "range of the noise")
		r.Noise.Lo, r.Noise.Hi = lo.Div(length), hi.Div(length)
		fmt.Fprintf(&r.out, "uniform = [%s, %s]\n", quote(uniform.items[0].text), quote(uniform.items[1].text))
		return err
	}
	size, err := r.constant(sigma, "noise.sigma")
	if err == nil && !(size.Enclosure().Lo > 0) {
		err = errorAt(sigma.line, "noise.sigma must be positive, and %s is not; for a map without noise, leave [noise] out", sigma.text)
	}
	r.Noise.Sigma = size.Div(length)
	r.write("sigma", sigma.text)
	return err
}
