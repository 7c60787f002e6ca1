package ergocert

import (
	"context"
	"io"

	"github.com/ergocert/ergocert/internal/report"
)

// Report verifies the run or the sweep in dir, and writes its numbers, figures and HTML report to
// dir/paper. It writes what was proved, and the comparison with the paper if there is one, to out.
// For an unpacked archive, paper goes beside bagit.txt, where it does not spoil the bag.
func Report(ctx context.Context, dir string, out, progress io.Writer) error {
	return ReportWith(ctx, dir, out, VerifyOptions{Progress: progress})
}

// ReportWith is Report with options for the verifier.
func ReportWith(ctx context.Context, dir string, out io.Writer, options VerifyOptions) error {
	return report.Write(ctx, dir, out, report.Options{Verifier: options})
}
