package ergocert_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// The verifier is worth having only if no slip of the stages can sit in it too.
func TestImportsRunOneWay(t *testing.T) {
	const module = "github.com/ergocert/ergocert"
	allowed := map[string][]string{ // what each part may link, directly or not, beside itself
		"certificates":   {"internal/runfile"},
		"internal/sweep": {"certificates", "internal/runfile"},
		"verify":         {"certificates"},
		"cmd/ergoverify": {"certificates", "verify"},
		"stages":         {"certificates", "internal/runfile", "internal/publication", "internal/sweep", "data"},
	}
	within := func(path, part string) bool { return strings.HasPrefix(path+"/", module+"/"+part+"/") }

	for part, others := range allowed {
		list, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "./"+part+"/...").Output()
		if err != nil || !strings.Contains(string(list), module+"/certificates\n") {
			t.Fatalf("go list %s: %v\n%s", part, err, list)
		}
		for path := range strings.FieldsSeq(string(list)) {
			permitted := slices.ContainsFunc(append(others, part), func(other string) bool { return within(path, other) })
			if strings.HasPrefix(path, module) && !permitted {
				t.Errorf("%s links %s", part, path)
			}
			if strings.HasPrefix(path, "gonum.org/") && part != "stages" {
				t.Errorf("%s links %s, which only a search may use", part, path)
			}
		}
	}
}
