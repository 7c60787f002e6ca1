package main

import (
	"os"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/internal/runfile"
)

func requireText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func TestCertifyShowsOnlyWhatIsVerified(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("map.toml", []byte("[parameters]\nβ = 3\n[[branch]]\ndomain = [0, 1]\nT = \"β×x\"\nmod1 = true\n"), 0o666))
	const certify = "certify map.toml --out run"

	stdout, stderr := expect(t, proved, certify+" --no-verify")
	requireText(t, stdout, "not verified", "lyapunov.unstable")
	requireText(t, stderr, "were not verified")
	before, _, _ := strings.Cut(stderr, "measure: running")
	requireText(t, before, `beta = "3"`, `T = "beta*x"`)

	stdout, _ = expect(t, proved, certify)
	if theorem, _ := expect(t, proved, "verify run"); !strings.HasPrefix(stdout, theorem) {
		t.Errorf("certify prints\n%s\nand verify prints\n%s", stdout, theorem)
	}

	// A slip of the stages: a false claim, in a certificate that they take for their own.
	last := certificates.Dimension.CertificatePath()
	honest, err := runfile.SumFile("run/" + last)
	must(t, err)
	forged := forge.Load(t, "run")
	forged.Certificates[certificates.Dimension].Claims["lyapunov.unstable"] = certificates.Claim{Lo: "1", Hi: "1.01"}
	source := forged.Write(t)
	for _, path := range []string{last, certificates.SumsPath} {
		must(t, os.Rename(source+"/"+path, "run/"+path))
	}
	slip, err := runfile.SumFile("run/" + last)
	must(t, err)
	must(t, os.Rename("run/.ergocert/made/"+honest, "run/.ergocert/made/"+slip))
	if stdout, stderr := expect(t, notProved, certify); stdout != "" || !strings.Contains(stderr, "the verifier does not accept") {
		t.Errorf("stdout:\n%s\nstderr:\n%s", stdout, stderr)
	}
}
