package paper

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/gallery"
	"github.com/ergocert/ergocert/paper/internal/page"
	"github.com/ergocert/ergocert/paper/internal/problem"
	"github.com/ergocert/ergocert/paper/internal/table"
)

// ForSweep returns the report on a sweep whose runs have been verified.
func ForSweep(ctx context.Context, sweep *publication.Sweep) (Report, error) {
	if sweep.Problem == nil {
		return nil, errors.New("no value of the sweep is proved, so there is nothing to report")
	}
	text, err := problem.Read(sweep.Problem)
	if err != nil {
		return nil, err
	}
	delete(text.Parameters, sweep.Parameter)
	content := page.Sweep{Problem: text, Parameter: sweep.Parameter, Trusted: sweep.Trusted}
	drawn, names := gallery.Sweep{Parameter: sweep.Parameter}, map[string]bool{}
	for _, value := range sweep.Values {
		point := gallery.Point{Value: value.Nearest, Claims: map[string]claim.Claim{}}
		for name, verified := range value.Claims {
			if point.Claims[name], err = claim.New(name, verified); err != nil {
				return nil, err
			}
			if point.Claims[name].IsEnclosure() {
				names[name] = true
			}
		}
		drawn.Points, content.Proved = append(drawn.Points, point), content.Proved+min(len(value.Claims), 1)
	}
	drawn.Names = slices.Sorted(maps.Keys(names))

	content.Table.Header = slices.Concat([]string{sweep.Parameter}, drawn.Names)
	for i, value := range sweep.Values {
		row := []table.Cell{{Text: value.Exact}}
		for _, name := range drawn.Names {
			cell := table.Cell{Text: "not proved"}
			if c, proved := drawn.Points[i].Claims[name]; proved {
				cell = table.Cell{Text: c.String(), Numeric: true}
			}
			row = append(row, cell)
		}
		content.Table.Rows = append(content.Table.Rows, row)
		if value.Reason != "" {
			content.Remarks = append(content.Remarks, sweep.Parameter+" = "+value.Exact+": "+value.Reason)
		}
	}
	pictures, err := drawn.Pictures(ctx)
	if err != nil {
		return nil, err
	}
	report := Report{}
	content.Figures, _ = report.addPictures(pictures)
	report[pageName], err = content.HTML()
	return report, err
}
