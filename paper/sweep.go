package paper

import (
	"context"
	"errors"
	"maps"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/page"
	"github.com/ergocert/ergocert/paper/internal/pictures"
	"github.com/ergocert/ergocert/paper/internal/problem"
	"github.com/ergocert/ergocert/paper/internal/table"
)

// drawnLags is the number of lags, from 0, whose correlations get a figure in the report on a sweep.
const drawnLags = 2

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
	hulls, err := claim.NewSet(sweep.Claims)
	if err != nil {
		return nil, err
	}
	content := page.Sweep{Problem: text, Parameter: sweep.Parameter, Hypotheses: sweep.Hypotheses, Trusted: sweep.Trusted}
	content.FibresDiffer = sweep.FibresDiffer
	content.Hulls, _ = hulls.Split()
	drawn, made := pictures.Sweep{Parameter: sweep.Parameter}, claim.Set{}
	for _, value := range sweep.Values {
		point := pictures.Point{Value: value.Nearest}
		if value.From < value.To {
			point.Radius = float64((value.To - value.From) / 2)
			point.Value, content.Ranges = value.To-point.Radius, true
		}
		if point.Claims, err = claim.NewSet(value.Claims); err != nil {
			return nil, err
		}
		maps.Copy(made, point.Claims)
		drawn.Points, content.Proved = append(drawn.Points, point), content.Proved+min(len(value.Claims), 1)
		if value.Reason != "" {
			content.Remarks = append(content.Remarks, sweep.Parameter+" = "+value.Exact+": "+value.Reason)
		}
	}
	for _, c := range made.Sorted() {
		if c.IsEnclosure() && c.Lag() < drawnLags {
			drawn.Names = append(drawn.Names, c.Name)
		}
		if c.IsEnclosure() && !c.IsCorrelation() {
			content.Meanings = append(content.Meanings, c.Entry)
		}
	}
	content.Table, content.Series = sweepTables(sweep, drawn.Points, content.Meanings)
	drawings, err := drawn.Pictures(ctx)
	if err != nil {
		return nil, err
	}
	report := Report{}
	if len(hulls) > 0 {
		report[numbersName] = numbersOf("Each macro holds at every value of the sweep that is proved.", hulls).Bytes()
	}
	content.Figures, _ = report.addPictures(drawings)
	report[pageName], err = content.HTML()
	return report, err
}

// sweepTables returns a table with a row for each value and these columns, and one with a row for each correlation.
func sweepTables(sweep *publication.Sweep, points []pictures.Point, columns []claims.Entry) (main, correlations table.Table) {
	main.Header, correlations.Header = []string{sweep.Parameter}, []string{sweep.Parameter, "claim", "value"}
	for _, column := range columns {
		main.Header = append(main.Header, column.Name)
	}
	for i, point := range points {
		label := table.Cell{Text: sweep.Values[i].Exact}
		row := []table.Cell{label}
		for _, column := range columns {
			cell := table.Cell{Text: "not proved"}
			if c, proved := point.Claims[column.Name]; proved {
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
