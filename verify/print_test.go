package verify_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify"
)

func TestTheResultNamesTheBytesThatWereVerified(t *testing.T) {
	result, err := verify.Run(t.Context(), frozenRun)
	if err != nil {
		t.Fatal(err)
	}
	sums, err := os.ReadFile(frozenRun + "/SHA256SUMS")
	if err != nil || result.Checksum != fmt.Sprintf("%x", sha256.Sum256(sums)) {
		t.Errorf("got %q, %v", result.Checksum, err)
	}
	var out strings.Builder
	if err := verify.WriteJSON(&out, result, nil); err != nil || !strings.Contains(out.String(), `"ok": true`) || !strings.Contains(out.String(), `"cells.count"`) {
		t.Errorf("got %s, %v", &out, err)
	}
}

func TestAFailureCannotDriveTheTerminal(t *testing.T) {
	failure := &verify.Failure{Stage: "files", Check: "files", Cause: "\x1b[2K\rProved"}
	if text := failure.Error(); strings.ContainsAny(text, "\x1b\r") {
		t.Errorf("got %q", text)
	}
}
