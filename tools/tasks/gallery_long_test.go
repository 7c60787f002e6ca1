//go:build long

package tasks

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/ergocert/ergocert/certificates"
)

var galleryRow = regexp.MustCompile(`\| \[(\S+), (\S+)\] \|`)

// The page may lag behind a sharper proof, but not behind a wider one, nor in anything else that it says.
func TestLongGalleryIsTrue(t *testing.T) {
	quick := slices.DeleteFunc(slices.Clone(galleryMaps), func(m galleryMap) bool { return m.slow })
	files, err := gallery(t.Context(), t.TempDir(), quick)
	if err != nil {
		t.Fatal(err)
	}
	committed := map[string]string{}
	for name := range files {
		content, err := os.ReadFile(filepath.Join("../../docs", name))
		if err != nil {
			t.Fatal(err)
		}
		committed[name] = string(content)
	}
	shown, proved := committed["gallery.md"], string(files["gallery.md"])
	for _, m := range galleryMaps {
		if before, rest, found := strings.Cut(shown, "\n## "+m.title+"\n"); found && m.slow {
			if shown = before; strings.Contains(rest, "\n## ") {
				shown += rest[strings.Index(rest, "\n## "):]
			}
		}
	}
	if diff := cmp.Diff(galleryRow.ReplaceAllString(shown, ""), galleryRow.ReplaceAllString(proved, "")); diff != "" {
		t.Fatalf("docs/gallery.md is out of date; run `go tool mage gallery`:\n%s", diff)
	}
	shownRows, provedRows := galleryRow.FindAllStringSubmatch(shown, -1), galleryRow.FindAllStringSubmatch(proved, -1)
	if len(shownRows) != len(provedRows) || len(shownRows) < len(quick) {
		t.Fatalf("the page has %d enclosures, and %d are proved", len(shownRows), len(provedRows))
	}
	for i, row := range shownRows {
		lo, hi, errShown := certificates.Claim{Lo: row[1], Hi: row[2]}.Rats()
		provedLo, provedHi, errProved := certificates.Claim{Lo: provedRows[i][1], Hi: provedRows[i][2]}.Rats()
		if errShown != nil || errProved != nil || lo.Cmp(provedLo) > 0 || hi.Cmp(provedHi) < 0 {
			t.Errorf("the page has %s, but %s is proved; run `go tool mage gallery`", row[0], provedRows[i][0])
		}
	}
}
