package bag

import (
	"io/fs"
	"slices"
	"strings"
	"testing"
)

// loose returns a folder with the problem and the named files.
func loose(names ...string) []entry {
	entries := []entry{{name: "problem.toml", content: problemText}}
	for _, name := range names {
		entries = append(entries, entry{name: name})
	}
	return entries
}

func TestOpensAZippedRunOrSweep(t *testing.T) {
	unfinished := stateFolder + "/next/" + runMarker
	for kind, names := range map[string][]string{
		"a run":   {runMarker, unfinished},
		"a sweep": {sweepMarker, "runs/0000/" + runMarker, "runs/0001/" + runMarker, "runs/0001/" + unfinished},
	} {
		for tool, entries := range map[string][]entry{
			"no top folder": loose(names...),
			"zip -r":        under("results/my run/", append(loose(names...), entry{mode: fs.ModeDir})),
			"bsdtar":        under("./", loose(names...)),
			"Finder":        slices.Concat(under("run/", loose(names...)), under("__MACOSX/run/", loose(names...)), finderLitter()),
			"PowerShell":    renamed(under("run/", loose(names...)), func(name string) string { return strings.ReplaceAll(name, "/", `\`) }),
			"zipped twice":  {{name: "run.zip", content: string(zipped(t, "run/", loose(names...)))}},
		} {
			t.Run(kind+", "+tool, func(t *testing.T) {
				run, err := openZip(zipped(t, "", entries))
				wantRun(t, run, err)
			})
		}
	}
}

func TestRefusesAZipOfSeveralRuns(t *testing.T) {
	for _, names := range [][]string{
		{"a/" + runMarker, "b/" + runMarker},
		{runMarker, "old/" + runMarker},
		{"a/" + sweepMarker, "b/" + sweepMarker},
		{sweepMarker, runMarker},
		{sweepMarker, "runs/0000/" + runMarker, "other/" + runMarker},
	} {
		_, err := openZip(zipped(t, "", loose(names...)))
		wantError(t, err, "more than one thing to verify")
	}
}

func TestADamagedBagIsNoLooseRun(t *testing.T) {
	_, err := openZip(zipped(t, "bag/", append(without(Declaration), entry{name: RunFolder + "/" + runMarker})))
	wantError(t, err, "it has no "+Declaration)
}
