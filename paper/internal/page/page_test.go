package page

import (
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/paper/internal/table"
)

func TestBudgetRanksItsTerms(t *testing.T) {
	budget := NewBudget("c", []certificates.BudgetTerm{{Value: "NaN"}, {Value: "1e-9"}, {Value: "3e-9", Setting: "grid.y"}, {Value: "Inf"}})
	if top := budget.Dominant(); top.Setting != "grid.y" || top.Percent != 75 || budget.Terms[3].Percent != 0 {
		t.Errorf("the terms are %v", budget.Terms)
	}
	if top := NewBudget("c", []certificates.BudgetTerm{{Value: "many"}}).Dominant(); top != nil {
		t.Errorf("%v dominates", top)
	}
}

func TestRemarksAreTextAndSetApart(t *testing.T) {
	const remark = `"><img src=x>`
	html, err := Run{
		Estimates: map[string]string{remark: remark},
		Notes:     []string{remark},
		Budgets:   []Budget{NewBudget(remark, []certificates.BudgetTerm{{Term: remark, Value: remark, Setting: remark}})},
	}.HTML()
	if err != nil {
		t.Fatal(err)
	}
	_, frame, _ := strings.Cut(string(html), `<section class="unproved">`)
	frame, _, _ = strings.Cut(frame, "</section>")
	if strings.Contains(string(html), "<img") || strings.Count(frame, "&lt;img") != 7 || strings.Count(string(html), "&lt;img") != 7 {
		t.Errorf("the frame holds %s", frame)
	}
}

func TestUpperEndsStandBelowEachOther(t *testing.T) {
	rows := aligned(table.Table{Header: []string{"p"}, Rows: [][]table.Cell{
		{{Text: "[0.5, 0.75]", Numeric: true}}, {{Text: "[0.625, 0.8]", Numeric: true}}, {{Text: "undoubtedly not proved"}},
	}})
	if first := rows[0][0]; first.Start != "[0.5," || first.Rest != "0.75]" || first.Width != len("[0.625,") || rows[2][0].Rest != "" {
		t.Errorf("got %+v", rows)
	}
}
