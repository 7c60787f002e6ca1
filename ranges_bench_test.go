package ergocert_test

import (
	"testing"

	"github.com/ergocert/ergocert"
)

// BenchmarkRange certifies and verifies one of the 500 parts that cover [0.78, 0.82].
func BenchmarkRange(b *testing.B) {
	for b.Loop() {
		if _, err := ergocert.Certify(b.Context(), "data/lorenz-dimension.toml", b.TempDir(), ergocert.Options{Set: []string{"alpha=0.80004 ± 0.00004"}}); err != nil {
			b.Fatal(err)
		}
	}
}
