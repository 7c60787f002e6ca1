package problem

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"
)

// decode returns the file's text with LF line ends. It takes UTF-8, and UTF-16 with or without a mark.
// Bytes of another encoding are left as they are, since they do no harm in a comment.
func decode(content []byte) (string, error) {
	if len(content) > MaxBytes {
		return "", errorAt(0, "the file is larger than the limit of %d bytes", MaxBytes)
	}
	var unmarked transform.Transformer = transform.Nop
	switch bytes.IndexByte(content[:min(2, len(content))], 0) {
	case 0:
		unmarked = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	case 1:
		unmarked = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	}
	decoded, _, err := transform.Bytes(unicode.BOMOverride(unmarked), bytes.TrimPrefix(content, []byte("\ufeff")))
	if err != nil {
		return "", errorAt(0, "the file cannot be decoded: %v", err)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimRight(string(decoded), "\x1a"))
	if before, _, found := strings.Cut(text, "\x00"); found {
		return "", notText(strings.Count(before, "\n") + 1)
	}
	return text, nil
}

func notText(line int) error {
	return errorAt(line, "this line is not UTF-8 or UTF-16 text; save the file as UTF-8")
}

var (
	symbols = strings.NewReplacer(
		"**", "^", "−", "-", "–", "-", "‐", "-", "×", "*", "·", "*", "⋅", "*", "∗", "*", "÷", "/", "⁄", "/", "∕", "/", "√", "sqrt",
		"\n", " ", "\t", " ", "\u200b", "", "\ufeff", "",
		"α", "alpha", "β", "beta", "γ", "gamma", "δ", "delta", "ε", "epsilon", "ζ", "zeta", "η", "eta", "θ", "theta",
		"ι", "iota", "κ", "kappa", "λ", "lambda", "μ", "mu", "ν", "nu", "ξ", "xi", "π", "pi", "ρ", "rho", "σ", "sigma",
		"τ", "tau", "υ", "upsilon", "φ", "phi", "χ", "chi", "ψ", "psi", "ω", "omega")
	superscripts = regexp.MustCompile(`[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]+`)
	bareRoot     = regexp.MustCompile(`√\s*(\d+(?:\.\d+)?|[A-Za-zα-ω_][A-Za-z0-9_]*)`)
	raisedPoint  = regexp.MustCompile(`(?:^|[^\pL\d_^.])(\d+·\d+)(?:$|[^\d.^⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹*]|\*[^*])`)
	fractions    = regexp.MustCompile(`[¼-¾⅐-⅞]`)
	naturalLog   = regexp.MustCompile(`\bln\b`)
	groupedDigit = regexp.MustCompile(`^[+-]?\d+(_\d+)*(\.\d+(_\d+)*)?([eE][+-]?\d+)?$`)
	validName    = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)
)

// respell writes a formula or a name in ASCII, and changes nothing else.
func respell(text string) string {
	// Normalisation would join these to the digits before them.
	text = fractions.ReplaceAllString(superscripts.ReplaceAllStringFunc(text, exponent), "($0)")
	text = bareRoot.ReplaceAllString(text, "√($1)")
	text = strings.TrimSpace(naturalLog.ReplaceAllString(symbols.Replace(norm.NFKC.String(text)), "log"))
	if groupedDigit.MatchString(text) {
		return strings.ReplaceAll(text, "_", "")
	}
	return text
}

// exponent writes a run of superscripts as a power.
func exponent(raised string) string {
	if strings.ContainsAny(strings.TrimLeft(raised, "⁻⁺"), "⁻⁺") {
		return "^(" + raised + ")"
	}
	return "^" + raised
}

// rewordings say what to write for names that other systems know.
var rewordings = map[string]string{
	"e": "write exp(1) for e, and exp(x) for e^x", "tan": "write sin(x)/cos(x)", "pow": "write a^b",
	"log2": "write log(x)/log(2)", "log10": "write log(x)/log(10)", "cbrt": "write x^(1/3)",
	"sinh": "write it with exp", "cosh": "write it with exp", "tanh": "write it with exp",
	"mod": modAdvice, "frac": modAdvice, "floor": modAdvice, "min": cutAdvice, "max": cutAdvice, "sign": cutAdvice, "sgn": cutAdvice,
}

const (
	modAdvice = "to take T modulo 1, put mod1 = true on a line of its own"
	cutAdvice = "give each case its own [[branch]]"
)

// suggest names the candidate that is nearest to a word that is none of them.
func suggest(word string, candidates []string) string {
	word = strings.ToLower(word[:min(len(word), 64)])
	best, least := "", max(2, len(word)/2)+1
	for _, candidate := range candidates {
		if distance := levenshtein.ComputeDistance(word, strings.ToLower(candidate)); distance < least {
			best, least = candidate, distance
		}
	}
	switch {
	case best != "":
		return fmt.Sprintf("did you mean %q?", best)
	case len(candidates) == 0:
		return "none is defined"
	}
	return "the known ones are " + strings.Join(candidates, ", ")
}
