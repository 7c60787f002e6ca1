package verify_test

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync/atomic"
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

// countdown is a context that ends when it has been asked as often as left says.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) == 0 {
		return context.Canceled
	}
	return nil
}

func TestAnInterruptionOfTheLastStageIsNoVerdict(t *testing.T) {
	ctx := &countdown{Context: t.Context()}
	if _, err := verify.Run(ctx, frozenRun); err != nil {
		t.Fatal(err)
	}
	ctx.left.Store(-ctx.left.Load())
	if result, err := verify.Run(ctx, frozenRun); result != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", result, err)
	}
}
