package ergocert

import (
	"os/exec"
	"strings"
	"testing"
)

func TestTheArchiveHoldsAllThatTheVerifierLinks(t *testing.T) {
	const ownFiles = `{{if and .Module .Module.Main}}{{$p := .ImportPath}}` +
		`{{range .GoFiles}}{{$p}}/{{.}} {{end}}{{range .EmbedFiles}}{{$p}}/{{.}} {{end}}{{end}}`
	list, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f", ownFiles, "./cmd/ergoverify").Output()
	if err != nil || !strings.Contains(string(list), "/verify/verify.go") {
		t.Fatalf("go list: %v\n%s", err, list)
	}
	packed, err := embedded(verifierSource, "")
	if err != nil {
		t.Fatal(err)
	}
	for file := range strings.FieldsSeq(string(list)) {
		if file = strings.TrimPrefix(file, "github.com/ergocert/ergocert/"); packed[file] == nil {
			t.Errorf("%s is not in the archive; add its folder to verifierSource", file)
		}
	}
	for file := range packed {
		if strings.HasSuffix(file, "_test.go") || strings.Contains(file, "testdata") || strings.HasSuffix(file, ".arrow") {
			t.Errorf("%s is in the archive", file)
		}
	}
}
