package problem

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

var (
	validName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)
	letters   = strings.NewReplacer(
		"α", "alpha", "β", "beta", "γ", "gamma", "δ", "delta", "ε", "epsilon", "ζ", "zeta", "η", "eta", "θ", "theta",
		"ι", "iota", "κ", "kappa", "λ", "lambda", "μ", "mu", "ν", "nu", "ξ", "xi", "π", "pi", "ρ", "rho", "σ", "sigma",
		"τ", "tau", "υ", "upsilon", "φ", "phi", "χ", "chi", "ψ", "psi", "ω", "omega",
		"₀", "0", "₁", "1", "₂", "2", "₃", "3", "₄", "4", "₅", "5", "₆", "6", "₇", "7", "₈", "8", "₉", "9")
)

// plain drops invisible characters, and gives each blank, and each letter or sign in another font, its usual form.
// Unicode's own folding would also lower superscripts, and so turn 3¹⁄₂ into 31/2.
func plain(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		fullWidth, mathematical := '！' <= r && r <= '～', '𝐀' <= r && r <= '𝟿'
		switch {
		case strings.ContainsRune("\u00ad\u200b\u200c\u200d\u2060\u2061\ufeff", r):
			return -1
		case unicode.IsSpace(r):
			return ' '
		case fullWidth || mathematical || strings.ContainsRune("µϵϑϕϱϰℎℓℯ", r):
			return []rune(norm.NFKC.String(string(r)))[0]
		}
		return r
	}, text))
}

// respellName writes a key or a name in ASCII.
func respellName(name string) string { return letters.Replace(plain(name)) }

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

// adviseOnName says what to write for a name in a formula that is not among the parameters.
func adviseOnName(name string, parameters []string) string {
	switch strings.ToLower(name) {
	case "inf", "infinity", "nan":
		return "every number must be finite"
	case "e":
		return "write exp(1) for e, and exp(x) for e^x"
	}
	if name == "T" {
		return "T and T' stand for the map and its slope only in an observable"
	}
	known := append([]string{"x", "y", "pi"}, parameters...)
	for _, candidate := range known {
		if strings.EqualFold(candidate, name) {
			return fmt.Sprintf("did you mean %q?", candidate)
		}
	}
	for _, first := range known {
		for _, second := range known {
			if len(first)+len(second) == len(name) && first+second == name {
				return "for a product, write " + first + "*" + second
			}
		}
	}
	if advice := suggest(name, parameters); len(name) > 2 && strings.HasPrefix(advice, "did") {
		return advice
	}
	return "define it in [parameters], or write a function with its argument in parentheses"
}
