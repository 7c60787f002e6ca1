package archive

import (
	"cmp"
	_ "embed"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"text/template"
	"time"
	"unicode"

	"github.com/pelletier/go-toml/v2"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
)

const readmeName = "README.md"

//go:embed readme.tmpl
var readmeTemplate string

// metadata is the table [metadata] of a problem.
type metadata struct {
	Title, Licence, Description string
	Authors                     []string
}

// description is what the archive says about itself. Its metadata are the user's text.
type description struct {
	metadata
	Folder             string // the bag's top folder
	Sweep              *Sweep
	Claims             map[string]certificates.Claim
	Version, GoVersion string
	Date               time.Time
}

func describe(contents Contents) (description, error) {
	var problem struct {
		Name     string
		Metadata metadata
	}
	if err := toml.Unmarshal(contents.Run.Problem(), &problem); err != nil {
		return description{}, fmt.Errorf("problem.toml: %w", err)
	}
	about := description{
		metadata: problem.Metadata, Folder: folderName(problem.Name), Claims: map[string]certificates.Claim{},
		Sweep: contents.Sweep, Version: contents.Version, GoVersion: contents.GoVersion, Date: contents.Date.UTC(),
	}
	kind, stages := "run", contents.Run.Stages()
	if contents.Sweep != nil {
		kind, stages = "sweep", nil // one run's claims do not hold for the others
	}
	about.Title = cmp.Or(about.Title, "Certificates of the ergocert "+kind+" "+problem.Name)
	if about.Date.Before(zipEpoch) {
		about.Date = zipEpoch
	}
	for _, stage := range stages {
		certificate, _ := contents.Run.Certificate(stage)
		maps.Copy(about.Claims, certificate.Claims)
	}
	maps.Copy(about.Claims, contents.Claims)
	return about, nil
}

// ClaimNames returns the names of the claims, in the order of their proofs.
func (d description) ClaimNames() []string {
	return slices.SortedFunc(maps.Keys(d.Claims), claims.Compare)
}

// Dated reports whether the date is a real one.
func (d description) Dated() bool { return !d.Date.Equal(zipEpoch) }

var (
	unportable   = regexp.MustCompile(`[^A-Za-z0-9_]+`)
	markdownMark = regexp.MustCompile("[\\\\`*_\\[\\]<>&#|~$!]")
)

// folderName turns a run's name into one that is safe on every file system.
func folderName(name string) string {
	const longest = 48
	name = unportable.ReplaceAllString(name, "-")
	return strings.TrimRight("ergocert-"+strings.TrimLeft(name[:min(len(name), longest)], "-"), "-")
}

// oneLine replaces each run of blanks, line breaks and control characters by a space.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
}

// markdown keeps text as text anywhere in a line of Markdown but at its start.
func markdown(text string) string { return markdownMark.ReplaceAllString(oneLine(text), `\$0`) }

// readme returns the guide for auditors.
func readme(about description) ([]byte, error) {
	guide, err := template.New(readmeName).Funcs(template.FuncMap{"text": markdown, "relation": claims.Relation}).Parse(readmeTemplate)
	if err != nil {
		return nil, err
	}
	var out strings.Builder
	err = guide.Execute(&out, about)
	return []byte(out.String()), err
}
