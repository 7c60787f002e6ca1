package sweep

import (
	"fmt"
	"maps"
	"math/big"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

type table = map[string]any

// key is a place in a problem.
type key struct{ section, name string }

// family checks the first condition of Lemma W1: all the problems are one, but for the value at one key.
type family struct {
	first        table
	firstPath    string
	firstFibre   any
	keys         []key // those that may be the varied one
	fibresDiffer bool
}

// admit takes the problem of a proved run, and returns the values for which that problem says that it holds.
func (f *family) admit(problem []byte, parameter string, part certificates.Part) (values certificates.Part, err error) {
	var file table
	if err := toml.Unmarshal(problem, &file); err != nil {
		return values, err
	}
	fibre := normalise(file)
	if f.first == nil {
		f.first, f.firstPath, f.firstFibre, f.keys = file, part.Path, fibre, candidates(file, parameter)
	}
	f.fibresDiffer = f.fibresDiffer || !reflect.DeepEqual(fibre, f.firstFibre)

	f.keys = slices.DeleteFunc(f.keys, func(k key) bool {
		stated, ok := valuesAt(file, k)
		return !ok || stated.Lo.Cmp(part.Lo) != 0 || stated.Hi.Cmp(part.Hi) != 0
	})
	if len(f.keys) == 0 {
		return values, proof.Fail("sweep-value", "%s is not the run for %.80s = %s: its %s has another value", part.Path, parameter, part, certificates.ProblemPath)
	}
	f.keys = slices.DeleteFunc(f.keys, func(k key) bool { return !reflect.DeepEqual(without(file, k), without(f.first, k)) })
	if len(f.keys) == 0 {
		return values, proof.Fail("sweep-problem", "%s and %s are runs of problems that differ in more than %.80s", f.firstPath, part.Path, parameter)
	}
	values, _ = valuesAt(file, f.keys[0])
	return values, nil
}

// parameter returns the name of the varied key, or "" if no run was admitted.
func (f *family) parameter() string {
	switch {
	case len(f.keys) == 0:
		return ""
	case f.keys[0].section == "parameters":
		return f.keys[0].name
	}
	return f.keys[0].section + "." + f.keys[0].name
}

// normalise removes what the stored form derives from the values: it returns the fibre, and writes mod1 as wrap.
func normalise(file table) (fibre any) {
	branches, _ := file["branch"].([]any)
	for _, entry := range branches {
		if branch, _ := entry.(table); branch["mod1"] == true {
			branch["wrap"] = true
			delete(branch, "mod1")
		}
	}
	fibre = file["fibre"]
	delete(file, "fibre")
	return fibre
}

var strictName = regexp.MustCompile(`^\w+$`)

// candidates returns the keys that a name may stand for. A plan may spell a parameter as α, and the problem as alpha;
// the runs then show which one it is.
func candidates(file table, name string) (keys []key) {
	if section, rest, dotted := strings.Cut(name, "."); dotted {
		return []key{{section, rest}}
	}
	parameters, _ := file["parameters"].(table)
	for _, parameter := range slices.Sorted(maps.Keys(parameters)) {
		if parameter == name || !strictName.MatchString(name) {
			keys = append(keys, key{"parameters", parameter})
		}
	}
	return keys
}

// valuesAt reads a number, or "CENTRE ± RADIUS", each a plain decimal or a fraction.
func valuesAt(file table, k key) (_ certificates.Part, ok bool) {
	section, _ := file[k.section].(table)
	centreText, radiusText, isRange := strings.Cut(fmt.Sprint(section[k.name]), "±")
	if !isRange {
		radiusText = "0"
	}
	centre, radius := certificates.ParseRational(strings.TrimSpace(centreText)), certificates.ParseRational(strings.TrimSpace(radiusText))
	if centre == nil || radius == nil {
		return certificates.Part{}, false
	}
	return certificates.Part{Lo: new(big.Rat).Sub(centre, radius), Hi: new(big.Rat).Add(centre, radius)}, true
}

func without(file table, k key) table {
	rest := maps.Clone(file)
	section, _ := file[k.section].(table)
	section = maps.Clone(section)
	delete(section, k.name)
	rest[k.section] = section
	return rest
}
