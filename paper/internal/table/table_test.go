package table

import "testing"

func TestTextStaysTextInEveryFormat(t *testing.T) {
	table := Table{Caption: "C", Header: []string{"L̄", "b"}, Rows: [][]Cell{
		{{Text: `=a|\x&`}, {Text: "-1, 2", LaTeX: "$-1$", Numeric: true}},
	}}
	csv, err := table.CSV()
	if err != nil {
		t.Fatal(err)
	}
	for want, got := range map[string][]byte{
		"L̄       b\n=a|\\x&  -1, 2\n":                            table.Text(),
		"C\n\n| L̄ | b |\n|---|---|\n| =a\\|\\\\x\\& | -1, 2 |\n": table.Markdown(),
		"L̄,b\n'=a|\\x&,\"-1, 2\"\n":                              csv,
		"\\begin{tabular}{@{}ll@{}}\n\\hline\nL̄ & b \\\\\n\\hline\n=a|\\textbackslash{}x\\& & $-1$ \\\\\n\\hline\n\\end{tabular}\n": table.LaTeX(),
	} {
		if string(got) != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}
