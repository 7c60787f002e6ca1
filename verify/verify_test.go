package verify_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// frozenRun has all five stages in format version 1. It is never regenerated: every later release must
// verify it as it is.
const frozenRun = "testdata/format-1"

func TestFormatOneStillVerifies(t *testing.T) {
	result, err := verify.Run(t.Context(), frozenRun)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := result.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	if len(result.Claims) != 17 || !strings.Contains(text.String(), "dimension ∈ [1.2373") || !strings.Contains(text.String(), "Steinberger") {
		t.Errorf("%d claims:\n%s", len(result.Claims), &text)
	}
}

// The runs in testdata/format-2 have, between them, every table of that format. They are never regenerated either.
func TestFormatTwoStillVerifies(t *testing.T) {
	for _, run := range []struct {
		name          string
		claims        int
		claim, digits string
	}{
		{"periodic", 19, "variance.right", "0.0916146"},
		{"digits", 11, "variance.x2", "0.36010948619916067289"},
		{"range", 10, "dimension", "1.529"},
		{"inner-fibre", 10, "dimension", "1.575716642"},
	} {
		result, err := verify.Run(t.Context(), "testdata/format-2/"+run.name)
		if err != nil {
			t.Fatalf("%s: %v", run.name, err)
		}
		got := result.Claims[run.claim]
		if len(result.Claims) != run.claims || !strings.HasPrefix(got.Lo, run.digits) || !strings.HasPrefix(got.Hi, run.digits) {
			t.Errorf("%s: %d claims, and %s is %v", run.name, len(result.Claims), run.claim, got)
		}
	}
}

// The writer of this run could not decide that cos(−1) = cos 1, and so left a kink of G uncut.
func TestAKinkBehindATieMayStayUncutInFormatTwo(t *testing.T) {
	if _, err := verify.Run(t.Context(), "testdata/uncut-kink"); err != nil {
		t.Error(err)
	}
}

func TestTheCommittedHeadlineVerifies(t *testing.T) {
	result, err := verify.Run(t.Context(), "../certificates/lorenz")
	if err != nil {
		t.Fatal(err)
	}
	if got := result.Claims["dimension"]; !strings.HasPrefix(got.Lo, "1.2373623413") || !strings.HasPrefix(got.Hi, "1.2373623413") {
		t.Errorf("the dimension is %v", got)
	}
}

func TestWiderClaimsPass(t *testing.T) {
	run := forge.Load(t, frozenRun)
	for _, certificate := range run.Certificates {
		for name := range certificate.Claims {
			certificate.Claims[name] = certificates.Claim{Lo: "-10", Hi: "1e6"}
		}
	}
	if _, err := verify.Run(t.Context(), run.Write(t)); err != nil {
		t.Error(err)
	}
}

func TestAWithheldDimensionIsNotClaimed(t *testing.T) {
	run := forge.Load(t, frozenRun)
	delete(run.Certificates[certificates.Dimension].Claims, "dimension")
	run.Certificates[certificates.Dimension].Withheld = map[string]string{"dimension": "just\u202ebecause"}
	result, err := verify.Run(t.Context(), run.Write(t))
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := result.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	if _, claimed := result.Claims["dimension"]; claimed || strings.Contains(text.String(), "Steinberger") || !strings.Contains(text.String(), "just\ufffdbecause") {
		t.Error(text.String())
	}
}

func TestJSONOfAFailure(t *testing.T) {
	result, err := verify.Run(t.Context(), t.TempDir())
	var out bytes.Buffer
	var report struct {
		OK      bool
		Claims  map[string]any
		Failure verify.Failure
	}
	if err := errors.Join(verify.WriteJSON(&out, result, err), json.Unmarshal(out.Bytes(), &report)); err != nil {
		t.Fatal(err)
	}
	if report.OK || len(report.Claims) != 0 || report.Failure.Stage != "files" {
		t.Error(out.String())
	}
}

func TestAnInterruptionIsNoVerdict(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if result, err := verify.Run(ctx, frozenRun); result != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", result, err)
	}
}
