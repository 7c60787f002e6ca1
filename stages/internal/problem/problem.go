// Package problem reads problem files as people type them (docs/problem-file.md), and writes them in the
// strict form that a run stores (docs/format.md).
package problem

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
)

// MaxBytes is the size of the largest problem file.
const MaxBytes = 1 << 20

const (
	maxNames        = 256  // of parameters, and of observables
	maxCopies       = 4096 // of observables that contain T, one for each branch
	maxBranches     = 1024
	maxMarks        = 1 << 15 // the characters =, [ and { in the strict form
	maxConstants    = 2 << 20 // bytes
	defaultAccuracy = 1e-10
)

// Problem is a map, with what is to be proved about it. Its branches and observables are on the unit square.
type Problem struct {
	Name          string
	Parameters    map[string]exact.Number
	Frame         Frame
	FibreGiven    bool     // otherwise Frame.Y is [0,1], and another range may be found for y
	Branches      []Branch // in order, tiling [0,1], but for gaps if the map is open
	Open          bool     // what leaves the interval, or lies in a gap or a hole, escapes
	Holes         []Hole
	Noise         *Noise       // nil if there is none
	Observables   []Observable // by name
	Accuracy      float64      // accuracy.density, rounded up
	AccuracyGiven bool
	Width         float64 // accuracy.width, rounded down; 0 if it is not given
	Grid          Grid
	Statistics    Statistics
	Ranges        []Range  // all of the above holds for every value in them
	Warnings      []string // about what was read in one way, and may have been meant in another

	needsPlane  bool
	stored      []byte
	definitions [][2]string // the name and the text of each parameter
	decimals    []string    // the long ones in the parameters, the branches and the fibre
}

// Branch is one interval of the map's domain.
type Branch struct {
	Lo, Hi exact.Number
	T, G   *formula.Expr // G is nil for a map of the interval
	Mod1   bool          // T is taken modulo 1
	stored branchText
}

// Observable is a function whose mean is wanted.
type Observable struct {
	Name     string
	Formula  *formula.Expr   // on the first branch, and on all unless ByBranch is set
	ByBranch []*formula.Expr // for an observable that contains T or T', its formula in x and y on each branch
	HasY     bool            // as it is written
}

// On returns the formula on a branch.
func (o Observable) On(branch int) *formula.Expr {
	if o.ByBranch == nil {
		return o.Formula
	}
	return o.ByBranch[branch]
}

// Grid holds the keys of the table [grid]; 0 stands for one that is absent.
type Grid struct{ Iterate, Density, X, Y, Steps int }

// HasFibre reports whether the map has a G.
func (p *Problem) HasFibre() bool { return p.Branches[0].G != nil }

// NeedsPlane reports whether the run has the stages cells, ulam and iterate.
func (p *Problem) NeedsPlane() bool { return p.needsPlane && len(p.Ranges) == 0 }

// Stored returns the problem in the strict form.
func (p *Problem) Stored() []byte { return p.stored }

// Error says why a problem file cannot be read. Line is 0 if no one line is at fault.
type Error struct {
	File  string
	Line  int
	Cause string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.File + ": " + e.Cause
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Cause)
}

func errorAt(line int, format string, arguments ...any) error {
	return &Error{Line: line, Cause: fmt.Sprintf(format, arguments...)}
}

// Parse reads a problem file, and applies the overrides in set, each NAME=VALUE. Any error is an *Error.
func Parse(fileName string, content []byte, set []string) (*Problem, error) {
	p, err := parse(strings.TrimSuffix(filepath.Base(fileName), filepath.Ext(fileName)), content, set, false)
	if failure, ok := err.(*Error); ok { //nolint:errorlint // this package never wraps one
		failure.File = fileName
	}
	return p, err
}

func parse(stem string, content []byte, set []string, narrowest bool) (*Problem, error) {
	text, err := decode(content)
	if err != nil {
		return nil, err
	}
	root, err := readDocument(text)
	if err != nil {
		return nil, err
	}
	for _, assignment := range set {
		if err := override(root, assignment); err != nil {
			return nil, err
		}
	}
	r := &reader{Problem: &Problem{Name: stem, Parameters: map[string]exact.Number{}}, root: root, varies: map[string]bool{}, narrowest: narrowest}
	r.Frame = Frame{unitAxis, unitAxis}
	r.Accuracy = defaultAccuracy
	return r.read()
}
