package certificates_test

import (
	"testing"

	"github.com/ergocert/ergocert/certificates"
)

// releasedArchive is a run of the tent map as the first release packed it, less the report, the docs and the verifier.
// Its tables have no end-of-stream marker. It must never be made anew.
const releasedArchive = "testdata/format-1.zip"

func TestAReleasedArchiveOpens(t *testing.T) {
	run, err := certificates.Open(releasedArchive)
	must(t, err)
	defer run.Close()
	density, err := run.Table(certificates.Measure, "density")
	must(t, err)
	if hi, err := density.Floats("hi"); err != nil || hi[len(hi)-1] != 1 || len(run.Stages()) != 2 {
		t.Errorf("the stages are %v and the mesh is %v: %v", run.Stages(), hi, err)
	}
}
