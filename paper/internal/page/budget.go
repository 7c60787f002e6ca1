package page

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/ergocert/ergocert/certificates"
)

// Budget divides the error of one claim among its causes, the largest first.
type Budget struct {
	Claim string
	Terms []Term
}

// Term is one cause, with its share of the total.
type Term struct {
	certificates.BudgetTerm
	Percent float64
}

// NewBudget ranks the terms. They are unproved text: a value that is not a finite positive number has no share.
func NewBudget(claim string, terms []certificates.BudgetTerm) Budget {
	budget, total := Budget{Claim: claim}, 0.0
	for _, term := range terms {
		total += size(term)
	}
	for _, term := range terms {
		percent := 0.0
		if total > 0 {
			percent = math.Round(1000*(size(term)/total)) / 10
		}
		budget.Terms = append(budget.Terms, Term{term, percent})
	}
	slices.SortStableFunc(budget.Terms, func(a, b Term) int { return cmp.Compare(size(b.BudgetTerm), size(a.BudgetTerm)) })
	return budget
}

func size(term certificates.BudgetTerm) float64 {
	if value, err := strconv.ParseFloat(term.Value, 64); err == nil && value > 0 && !math.IsInf(value, 0) {
		return value
	}
	return 0
}

// Dominant returns the largest term, or nil if no term has a share.
func (b Budget) Dominant() *Term {
	if len(b.Terms) == 0 || b.Terms[0].Percent == 0 {
		return nil
	}
	return &b.Terms[0]
}
