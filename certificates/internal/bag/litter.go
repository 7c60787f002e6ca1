package bag

import (
	"fmt"
	"path"
	"strconv"
	"strings"
)

// litterPatterns match the names of what file managers leave in folders and zips.
var litterPatterns = []string{"__MACOSX", ".DS_Store", "._*", "Thumbs.db", "desktop.ini"}

// litterPattern returns the pattern that some part of a path matches, or "".
func litterPattern(name string) string {
	for part := range strings.SplitSeq(name, "/") {
		for _, pattern := range litterPatterns {
			if matches, _ := path.Match(pattern, part); matches {
				return pattern
			}
		}
	}
	return ""
}

// checkComplete refuses files in the payload that the manifest does not list, and says what to delete.
func (c contents) checkComplete(m manifest) error {
	needed := map[string]bool{Payload: true} // the folders that hold a listed file
	for name := range m.sums {
		for folder := path.Dir(name); folder != "."; folder = path.Dir(folder) {
			needed[folder] = true
		}
	}
	var first string
	unwanted := map[string]bool{}
	for _, name := range sortedKeys(c.sizes) {
		if !inPayload(name) || m.sums[name] != "" {
			continue
		}
		if first == "" {
			first = name
		}
		for !needed[path.Dir(name)] {
			name = path.Dir(name)
		}
		if pattern := litterPattern(path.Base(name)); pattern != "" {
			unwanted[fmt.Sprintf("everything named %s under %s/", pattern, Payload)] = true
		} else {
			unwanted[strconv.Quote(name)] = true
		}
	}
	if first == "" {
		return nil
	}
	return fmt.Errorf("%q is not listed in %s, and a bag may hold no such file; delete from the bag, or move out of it, %s",
		first, m.name, some(sortedKeys(unwanted)))
}

// some joins the first few items.
func some(items []string) string {
	const most = 12
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}
