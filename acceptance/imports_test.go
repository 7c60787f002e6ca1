package acceptance

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/ergocert/ergocert"

// links returns the packages that those of a pattern link, themselves included. Ours lose the module's name.
func links(t *testing.T, pattern string) []string {
	t.Helper()
	list, err := exec.CommandContext(t.Context(), "go", "list", "-deps", pattern).Output()
	if err != nil {
		t.Fatalf("go list %s: %v\n%s", pattern, err, list)
	}
	return strings.Fields(strings.ReplaceAll(string(list), module+"/", "./"))
}

func within(path string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool { return strings.HasPrefix(path+"/", "./"+folder+"/") })
}

// The verifier is worth having only if no slip of the stages can sit in it too.
func TestImportsRunOneWay(t *testing.T) {
	t.Parallel()
	for part, others := range map[string][]string{ // what each part may link, directly or not, beside itself
		"cmd/ergoverify":       {"certificates", "verify", "internal/draft"},
		"stages":               {"certificates", "internal/runfile", "internal/publication", "internal/sweep", "data", "internal/draft", "verify"},
		"verify":               {"certificates", "internal/draft"},
		"paper":                {"certificates", "internal/runfile", "internal/publication", "data"},
		"internal/sweep":       {"certificates", "internal/runfile"},
		"internal/publication": {"certificates"},
		"internal/runfile":     {"certificates"},
		"certificates":         {"internal/runfile"}, // for the writer of archives
	} {
		linked := links(t, "./"+part+"/...")
		if !slices.Contains(linked, "./certificates") {
			t.Errorf("%s does not link the format: %v", part, linked)
		}
		for _, path := range linked {
			if path == module || strings.HasPrefix(path, "./") && !within(path, append(others, part)...) {
				t.Errorf("%s links %s", part, path)
			}
			if strings.HasPrefix(path, "gonum.org/") && part != "stages" && part != "paper" {
				t.Errorf("%s links %s, which only a search or a figure may use", part, path)
			}
		}
	}
}

func TestTheProductLinksItsRequiredLibraries(t *testing.T) {
	t.Parallel()
	for part, library := range map[string]string{"./stages": "gonum.org/v1/gonum/stat", "./cmd/ergocert": "github.com/apache/arrow/go/v17/arrow"} {
		if !slices.Contains(links(t, part), library) {
			t.Errorf("%s does not link %s", part, library)
		}
	}
}

// An auditor of the core need not read an extension. The effort links nothing that holds what has been proved.
func TestTheCoreLinksNoExtension(t *testing.T) {
	t.Parallel()
	arithmetic := []string{"fused", "ball", "taylor", "exact", "formula", "work", "halving", "effort"}
	for part, allowed := range map[string][]string{
		"effort": arithmetic,
		"core":   append([]string{"problem", "dynamics", "proof", "piecewise", "transfer", "mixing", "mean", "core"}, arithmetic...),
	} {
		for _, path := range links(t, "./verify/internal/"+part) {
			if name, ours := strings.CutPrefix(path, "./verify/internal/"); ours && !slices.Contains(allowed, name) {
				t.Errorf("%s links %s", part, name)
			}
		}
	}
}

// Only the pipeline asks the verifier. The searches and the second proof share nothing with it.
func TestNoSearchLinksTheVerifier(t *testing.T) {
	t.Parallel()
	for _, part := range []string{"internal", "measure", "cells", "ulam", "iterate", "dimension"} {
		if i := slices.IndexFunc(links(t, "./stages/"+part+"/..."), func(path string) bool { return within(path, "verify") }); i >= 0 {
			t.Errorf("stages/%s links the verifier", part)
		}
	}
}
