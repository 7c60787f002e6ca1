package mixing

import "github.com/ergocert/ergocert/certificates"

// Table returns the witness of the Lasota-Yorke inequalities as docs/format.md lays it out.
func (list Inequalities) Table() certificates.Table {
	var iterates, groups []int32
	var lo, hi []float64
	for _, q := range list {
		for _, leaf := range q.Leaves {
			iterates, groups = append(iterates, int32(q.Iterate)), append(groups, int32(leaf.Group))
			lo, hi = append(lo, leaf.Lo), append(hi, leaf.Hi)
		}
	}
	return certificates.Table{
		Name:    "partition",
		Meaning: "the partitions of [0,1] from which the Lasota-Yorke constants follow",
		Columns: []certificates.Column{
			{Name: "iterate", Meaning: "the iterate of T that this leaf serves", Int32: iterates},
			{Name: "group", Meaning: "the interval J of the partition that holds the leaf", Int32: groups},
			{Name: "lo", Meaning: "left end of the leaf", Float64: lo},
			{Name: "hi", Meaning: "right end of the leaf", Float64: hi},
		},
	}
}
