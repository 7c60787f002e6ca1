package folder

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
)

const gitAttributes = ".gitattributes"

// runPatterns match the files of a run, and no others.
var runPatterns = []string{certificates.ProblemPath, certificates.SumsPath, "certificates/*.json", "data/*/*.arrow"}

// ProtectFromGit writes a .gitattributes that keeps Git from changing the line ends of the files in dir that match the
// patterns, and of the report's list of files. One that is already there is never changed: if it lacks some of the
// rules, log gets them.
func ProtectFromGit(dir string, log io.Writer, patterns ...string) error {
	var rules []string
	for _, pattern := range slices.Concat(patterns, []string{reportFolder + "/" + reportList}) {
		rules = append(rules, "/"+pattern+" -text")
	}
	path := filepath.Join(dir, gitAttributes)
	if !runfile.Exists(path) {
		const heading = "# ergocert needs these files byte for byte, so Git must not change their line ends.\n"
		return runfile.WriteBytes(path, []byte(heading+strings.Join(rules, "\n")+"\n"))
	}
	for line := range strings.Lines(readList(path)) {
		line = strings.Join(strings.Fields(line), " ")
		rules = slices.DeleteFunc(rules, func(rule string) bool { return line == rule || line == "* -text" })
	}
	if len(rules) > 0 {
		fmt.Fprintf(log, "%s is left as it is. If you commit this folder, add these lines to it, or Git may change line ends:\n  %s\n",
			path, strings.Join(rules, "\n  "))
	}
	return nil
}
