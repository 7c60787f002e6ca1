package certificates

import (
	"encoding/json"
	"strings"
	"testing"
)

func FuzzCertificate(f *testing.F) {
	f.Add([]byte(`{"format":1,"stage":"measure","problem":"","parents":{},"files":{"a":"b"},"settings":{"k":1},
		"claims":{"c":{"lo":"-.5","hi":"1.e+400"}},"withheld":{"d":"why"},
		"remarks":{"estimates":{"e":"1"},"budgets":{"c":[{"term":"t","value":"1","setting":""}]},"notes":["n"]}}`))
	f.Fuzz(func(t *testing.T, content []byte) {
		certificate, err := decodeCertificate(content)
		if err != nil {
			return
		}
		// A reader that matches keys exactly sees the same claims.
		var members map[string]json.RawMessage
		var claims map[string]map[string]string
		if json.Unmarshal(content, &members) != nil || members["claims"] != nil && json.Unmarshal(members["claims"], &claims) != nil {
			t.Fatal("accepted what is not JSON of the right shape")
		}
		for name, claim := range certificate.Claims {
			if lo, hi, _ := claim.Rats(); lo == nil || hi == nil || claim != (Claim{claims[name]["lo"], claims[name]["hi"]}) {
				t.Fatalf("claim %q: %v", name, claim)
			}
		}
	})
}

func FuzzSums(f *testing.F) {
	f.Add(strings.Repeat("0a", 32) + "  problem.toml\n" + strings.Repeat("1b", 32) + " *certificates/measure.json\n")
	f.Fuzz(func(t *testing.T, content string) {
		entries := 0
		for line := range strings.Lines(content) {
			if strings.Trim(line, "\r\n") != "" && line[0] != '#' {
				entries++
			}
		}
		if sums, err := parseSums([]byte(content)); err == nil && len(sums) != entries {
			t.Fatal("a line was passed over")
		}
	})
}
