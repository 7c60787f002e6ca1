package mathml

import (
	"encoding/xml"
	"strings"
	"testing"
)

type node struct {
	XMLName  xml.Name
	Text     string `xml:",chardata"`
	Children []node `xml:",any"`
}

// String reads an element aloud, with braces round what its position groups.
func (e node) String() string {
	var parts []string
	for _, child := range e.Children {
		parts = append(parts, child.String())
	}
	switch e.XMLName.Local {
	case "mfrac":
		return "{" + strings.Join(parts, " over ") + "}"
	case "msup":
		return parts[0] + "^{" + strings.Join(parts[1:], "?") + "}"
	case "msqrt":
		return "√{" + strings.Join(parts, "") + "}"
	}
	return strings.Trim(e.Text, "\u2061\u2062") + strings.Join(parts, "")
}

func TestFormulasKeepTheirMeaning(t *testing.T) {
	for formula, want := range map[string]string{
		"1 - theta * (x - 1/2)^alpha": "1−θ·(x−{1 over 2})^{α}",
		"2*x + x*(1 - x)/2":           "2x+{x·(1−x) over 2}",
		"2*(1/2) + 2*3^x + x^2*y":     "2({1 over 2})+2·3^{x}+x^{2}·y",
		"a/b/c - a/(b/c) + a/b*c":     "{{a over b} over c}−{a over {b over c}}+{a over b}·c",
		"-x^2 - -x*y + x*-y":          "−x^{2}−(−x·y)+x·(−y)",
		"(-x)^2^-y":                   "(−x)^{2^{−y}}",
		"2.5e-3^x + 1E+2*1e2":         "(2.5·10^{−3})^{x}+10^{2}·10^{2}",
		"sign(x)*abs(x)^0.75":         "sign(x)·|x|^{0.75}",
		"sin(pi*x)^2/sqrt(1 + x)":     "{(sin(π·x))^{2} over √{1+x}}",
		"min(min, floor(3*x))":        "min(min,⌊3x⌋)",
		"51/64 ± 1e-6":                "{51 over 64}±10^{−6}",
	} {
		var math node
		if err := xml.Unmarshal([]byte(Formula(formula)), &math); err != nil || math.XMLName.Local != "math" || math.String() != want {
			t.Errorf("%s reads %s, not %s (%v)", formula, math, want, err)
		}
	}
}

func TestOtherTextStaysText(t *testing.T) {
	for _, text := range []string{"", "x +", "(x", "x y", "f(", "<script>", `x"><img>`, "x & y", strings.Repeat("(", 9999)} {
		var code node
		if err := xml.Unmarshal([]byte(Formula(text)), &code); err != nil || code.XMLName.Local != "code" || code.Text != text {
			t.Errorf("%.20q became %.80s", text, Formula(text))
		}
	}
}
