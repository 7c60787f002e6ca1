// Package problem reads a stored problem file as text to be shown. It evaluates nothing.
package problem

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// Text is a problem as its author wrote it.
type Text struct {
	Name        string
	Fibre       []string // empty for [0,1]
	Open        bool
	Holes       [][2]string
	Noise       *Noise // nil if there is none
	Parameters  map[string]string
	Branch      []Branch
	Observables map[string]string
	Grid        map[string]int64
	Accuracy    map[string]any
	Metadata    struct {
		Title, Licence, Description string
		Authors                     []string
	}
}

// Branch is one branch of the map.
type Branch struct {
	Domain [2]string
	T, G   string
	Mod1   bool
	Wrap   bool
}

// Noise is uniform between two ends, or else Gaussian.
type Noise struct {
	Uniform         [2]string
	Sigma, Boundary string
}

// Read decodes the problem.toml of a verified run.
func Read(content []byte) (Text, error) {
	var text Text
	if err := toml.Unmarshal(content, &text); err != nil {
		return Text{}, fmt.Errorf("problem.toml: %w", err)
	}
	return text, nil
}

// Omit removes the value of a parameter, or of a key such as grid.x.
func (t Text) Omit(name string) {
	delete(t.Parameters, name)
	if key, found := strings.CutPrefix(name, "grid."); found {
		delete(t.Grid, key)
	}
	if key, found := strings.CutPrefix(name, "accuracy."); found {
		delete(t.Accuracy, key)
	}
	if name == "noise.sigma" && t.Noise != nil {
		t.Noise.Sigma = "sigma"
	}
}

// Title is the title in the metadata, or else the run's name.
func (t Text) Title() string { return cmp.Or(t.Metadata.Title, t.Name) }

// HasFibre reports whether the map has a G.
func (t Text) HasFibre() bool { return len(t.Branch) > 0 && t.Branch[0].G != "" }

// HasRange reports whether a parameter stands for a range of values.
func (t Text) HasRange() bool {
	for _, value := range t.Parameters {
		if strings.Contains(value, "±") {
			return true
		}
	}
	return false
}

// X returns the ends of the interval.
func (t Text) X() [2]string {
	if len(t.Branch) == 0 {
		return unit
	}
	return [2]string{t.Branch[0].Domain[0], t.Branch[len(t.Branch)-1].Domain[1]}
}

// Y returns the ends of the fibre.
func (t Text) Y() [2]string {
	if len(t.Fibre) != 2 {
		return unit
	}
	return [2]string(t.Fibre)
}

var unit = [2]string{"0", "1"}
