package sweep

import (
	"fmt"
	"math/big"
	"reflect"
	"strings"
	"unicode"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/unicode/norm"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

type table = map[string]any

// key is a place in a problem.
type key struct{ section, name string }

var greek = strings.NewReplacer(
	"α", "alpha", "β", "beta", "γ", "gamma", "δ", "delta", "ε", "epsilon", "ζ", "zeta", "η", "eta", "θ", "theta",
	"ι", "iota", "κ", "kappa", "λ", "lambda", "μ", "mu", "ν", "nu", "ξ", "xi", "π", "pi", "ρ", "rho", "σ", "sigma",
	"τ", "tau", "υ", "upsilon", "φ", "phi", "χ", "chi", "ψ", "psi", "ω", "omega")

// keyOf returns the key that a plan varies. The plan has the name as it was typed, such as β₁, and a stored problem has
// it in ASCII, as beta1.
func keyOf(typed string) key {
	invisible := func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }
	name := greek.Replace(norm.NFKC.String(strings.Join(strings.FieldsFunc(typed, invisible), "")))
	if section, rest, dotted := strings.Cut(name, "."); dotted {
		return key{section, rest}
	}
	return key{"parameters", name}
}

func (k key) String() string {
	if k.section == "parameters" {
		return k.name
	}
	return k.section + "." + k.name
}

// family checks the first condition of Lemma W1: all the problems are one, but for the value at one key.
type family struct {
	varied       key
	first        table // without the varied key
	firstPath    string
	firstFibre   any
	fibresDiffer bool
}

// admit takes the problem of a proved run, and checks that it is stated for just the values of the run's part.
func (f *family) admit(problem []byte, part certificates.Part) error {
	var file table
	if err := toml.Unmarshal(problem, &file); err != nil {
		return err
	}
	section, _ := file[f.varied.section].(table)
	if !states(fmt.Sprint(section[f.varied.name]), part) {
		return proof.Fail("sweep-value", "%s is not the run for %.80s = %s: its %s has another value", part.Path, f.varied, part, certificates.ProblemPath)
	}
	delete(section, f.varied.name)
	fibre := normalise(file)
	if f.first == nil {
		f.first, f.firstPath, f.firstFibre = file, part.Path, fibre
	}
	f.fibresDiffer = f.fibresDiffer || !reflect.DeepEqual(fibre, f.firstFibre)
	if !reflect.DeepEqual(file, f.first) {
		return proof.Fail("sweep-problem", "%s and %s are runs of problems that differ in more than %.80s", f.firstPath, part.Path, f.varied)
	}
	return nil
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

// states reports whether text is a number, or "CENTRE ± RADIUS", that stands for just the values of a part. Each number is
// a plain decimal or a fraction.
func states(text string, part certificates.Part) bool {
	centreText, radiusText, isRange := strings.Cut(text, "±")
	if !isRange {
		radiusText = "0"
	}
	centre, radius := certificates.ParseRational(strings.TrimSpace(centreText)), certificates.ParseRational(strings.TrimSpace(radiusText))
	return centre != nil && radius != nil &&
		new(big.Rat).Sub(centre, radius).Cmp(part.Lo) == 0 && new(big.Rat).Add(centre, radius).Cmp(part.Hi) == 0
}
