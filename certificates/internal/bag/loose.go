package bag

import (
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
)

const (
	runMarker   = "certificates/measure.json" // every run has this file
	sweepMarker = "sweep.json"                // and every sweep this one
	sweepRuns   = "runs/"                     // the folder of a sweep's runs
	stateFolder = ".ergocert"                 // where a run is built; no part of it
)

// marked returns the files of a zip whose paths end in a marker.
func marked(sizes map[string]int64, marker string) []string {
	return find(sizes, func(name string) bool {
		return strings.HasSuffix("/"+name, "/"+marker) && !strings.Contains("/"+name, "/"+stateFolder+"/")
	})
}

// runs returns the marker of each run in a zip. A person could take any of them for the one that was verified.
func runs(sizes map[string]int64) []string { return marked(sizes, runMarker) }

// openLoose returns the folder of the one run or sweep in a zip that has no bag.
func openLoose(files fs.FS, sizes map[string]int64) (fs.FS, error) {
	if manifests := marked(sizes, Manifest); len(manifests) > 0 {
		return nil, fmt.Errorf("the archive is damaged: it has no %s beside %q", Declaration, manifests[0])
	}
	found, marker := runs(sizes), runMarker
	if sweeps := marked(sizes, sweepMarker); len(sweeps) > 0 {
		own := strings.TrimSuffix(sweeps[0], sweepMarker) + sweepRuns
		others := slices.DeleteFunc(found, func(name string) bool { return strings.HasPrefix(name, own) })
		found, marker = slices.Concat(sweeps, others), sweepMarker
	}
	switch len(found) {
	case 0:
		return nil, fmt.Errorf("the zip is not an ergocert archive, run or sweep: it has no %s, %s or %s", Declaration, runMarker, sweepMarker)
	case 1:
		return fs.Sub(files, path.Clean(strings.TrimSuffix(found[0], marker)))
	}
	return nil, ambiguous(found)
}
