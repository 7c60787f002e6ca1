package verify_test

import (
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/internal/forge"
)

func TestAnOpenMapHasNoKindWithADensity(t *testing.T) {
	for _, kind := range []draft.Kind{draft.Expanding, draft.Noisy, draft.Countable, draft.Induced} {
		f := forgery{forge.Load(t, "testdata/format-3/growth"), t}
		f.Certificates[certificates.Measure].Settings[draft.KindSetting] = int64(kind)
		f.requireFailure("measure: kind: does not fit the problem")
	}
}
