package paper

import (
	"context"
	"maps"
	"strings"

	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/page"
	"github.com/ergocert/ergocert/paper/internal/pictures"
	"github.com/ergocert/ergocert/paper/internal/table"
)

// drawnLags is the number of lags, from 0, whose correlations get a figure in the report on a sweep.
const drawnLags = 2

// ForSweep returns the report on a sweep whose runs have been verified.
func ForSweep(ctx context.Context, sweep *publication.Sweep) (Report, error) {
	theorem, hulls, err := readTheorem(sweep.Theorem, sweep.Problem)
	if err != nil {
		return nil, err
	}
	theorem.Problem.Omit(sweep.Parameter)
	content := page.Sweep{Theorem: theorem, Parameter: sweep.Parameter, Scope: sweep.Scope, FibresDiffer: sweep.FibresDiffer}
	drawn, err := drawnSweep(sweep)
	if err != nil {
		return nil, err
	}
	made := claim.Set{}
	for i, value := range sweep.Values {
		point := drawn.Points[i]
		maps.Copy(made, point.Claims)
		content.Ranges, content.Abridged = content.Ranges || strings.Contains(value.Exact, " to "), content.Abridged || point.Claims.Abridged()
		if len(value.Claims) == 0 {
			content.Uncovered.Add(value.Exact, value.Reason)
		} else if content.Proved++; value.Reason != "" {
			content.Incomplete.Add(value.Exact, value.Reason)
		}
	}
	var columns []string
	for _, c := range made.Sorted() {
		if c.IsEnclosure() && c.Lag() < drawnLags {
			drawn.Names = append(drawn.Names, c.Name)
		}
		if c.IsEnclosure() && !c.IsCorrelation() {
			columns = append(columns, c.Name)
		}
		if _, everywhere := hulls[c.Name]; !everywhere && c.IsEnclosure() && c.Lag() <= 0 {
			content.Partial = append(content.Partial, c.Entry)
		}
	}
	content.Table, content.Correlations = sweepTables(sweep, drawn.Points, columns)
	drawings, err := drawn.Pictures(ctx)
	if err != nil {
		return nil, err
	}
	report := Report{numbersName: numbersOf("Each macro holds at every value of the sweep that is proved.", hulls, sweep.Withheld).Bytes()}
	content.Figures, _ = report.addPictures(drawings)
	report[pageName], err = content.HTML()
	return report, err
}

// drawnSweep returns a point for each value of a sweep, and no names yet.
func drawnSweep(sweep *publication.Sweep) (drawn pictures.Sweep, err error) {
	drawn = pictures.Sweep{Parameter: sweep.Parameter, Points: make([]pictures.Point, len(sweep.Values))}
	for i, value := range sweep.Values {
		drawn.Points[i] = pictures.Point{From: value.From, To: value.To}
		if drawn.Points[i].Claims, err = claim.NewSet(value.Claims); err != nil {
			break
		}
	}
	return drawn, err
}

// sweepTables returns a table with a row for each value and these columns, and one with a row for each correlation.
func sweepTables(sweep *publication.Sweep, points []pictures.Point, columns []string) (main, correlations table.Table) {
	main.Header, correlations.Header = append([]string{sweep.Parameter}, columns...), []string{sweep.Parameter, "claim", "value"}
	for i, point := range points {
		label := table.Cell{Text: sweep.Values[i].Exact, Numeric: true}
		row := []table.Cell{label}
		for _, column := range columns {
			cell := table.Cell{Text: "not proved"}
			if c, proved := point.Claims[column]; proved {
				cell = table.Cell{Text: c.String(), Numeric: true}
			}
			row = append(row, cell)
		}
		main.Rows = append(main.Rows, row)
		_, all := point.Claims.Split()
		for _, series := range all {
			for _, c := range series.Claims {
				correlations.Rows = append(correlations.Rows, []table.Cell{label, {Text: c.Name}, {Text: c.String(), Numeric: true}})
			}
		}
	}
	return main, correlations
}
