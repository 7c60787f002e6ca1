package acceptance

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/ergocert/ergocert"
)

func TestAReportDrawsWhatItsKindHas(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		problem, figures string
		says, lacks      string
	}{
		{"holes = [[0, 1/4]]\n" + oneBranch("0, 1", "T = 2*x mod 1"), "eigenfunction-dimension-repeller eigenfunction-escape_rate map survivors", "The map is open", "invariant density of"},
		{oneBranch("0, 1", "T = 3.8*x*(1 - x); [noise]; uniform = [-0.2, 0.3]; boundary = reflect"), "density map", "is reflected at the ends", "invariant density"},
		{oneBranch("0, 1", "T = 4*x*(1 - x); [accuracy]; density = 1e-4"), "density map", "cut off at the poles", "band"},
		{oneBranch("0, 1", `T = 2*x mod 1; [observables]; a = "T'"; [statistics]; eigenvalues = 2`), "density map spectrum", "<mi>T′</mi>", "poles"},
	} {
		dir, _ := prove(t, saved(t, c.problem))
		if err := ergocert.Report(t.Context(), dir, io.Discard, nil); err != nil {
			t.Fatal(err)
		}
		files, _ := os.ReadDir(filepath.Join(dir, "paper", "figures"))
		var drawn []string
		for _, file := range files {
			if name, isSVG := strings.CutSuffix(file.Name(), ".svg"); isSVG {
				drawn = append(drawn, name)
			}
		}
		if diff := cmp.Diff(strings.Fields(c.figures), drawn); diff != "" {
			t.Errorf("%s\n%s", c.problem, diff)
		}
		page := read(t, dir, "paper", "report.html")
		if requireText(t, page, c.says); strings.Contains(page, " "+c.lacks+" ") {
			t.Errorf("the report on\n%s\nspeaks of %q", c.problem, c.lacks)
		}
	}
}
