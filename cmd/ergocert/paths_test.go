//go:build unix

package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// behindALink works in top/link, which stands for top/real/inner and holds tent.toml. It returns top.
func behindALink(t *testing.T) (top string) {
	inReleasedSweep(t)
	top = t.TempDir()
	must(t, errors.Join(os.MkdirAll(top+"/real/inner", 0o777), os.Symlink("real/inner", top+"/link")))
	must(t, os.WriteFile(top+"/link/tent.toml", []byte(read(t, "tent.toml")), 0o666))
	t.Chdir(top + "/link")
	return top
}

func TestDotDotFollowsALink(t *testing.T) {
	top := behindALink(t)
	up := top + "/link/.."
	expect(t, proved, "certify tent.toml --out "+up+"/run")
	expect(t, proved, "sweep tent.toml --vary p=0.5:0.5:1 --out "+up+"/sweep")
	expect(t, proved, "report "+up+"/sweep")
	expect(t, proved, "archive "+up+"/run --out "+up+"/new/run.zip")
	for _, name := range []string{"run/SHA256SUMS", "sweep/.gitattributes", "sweep/paper/report.html", "new/run.zip"} {
		read(t, filepath.Join(top, "real", name))
	}
	if entries, _ := os.ReadDir(top); len(entries) != 2 {
		t.Errorf("something was written beside the link: %v", entries)
	}

	// From inside the link, ../bag/data is the payload of an unpacked archive.
	must(t, errors.Join(os.CopyFS("../bag/data/run", os.DirFS("../run")), os.WriteFile("../bag/bagit.txt", nil, 0o666)))
	for _, line := range []string{"certify tent.toml", "sweep tent.toml --vary p=0.5:0.5:1", "archive ../run"} {
		for out, cause := range map[string]string{"../bag/data/new": "unpacked archive", "absent/../new": "follows no folder"} {
			_, stderr := expect(t, badUsage, line+" --out "+out)
			requireText(t, stderr, cause)
		}
	}
}

func TestAShellReadsAnAdvisedPathAsItIs(t *testing.T) {
	for _, path := range []string{"a b", "it's $HOME", `back\slash "x"`, "`a`\n"} {
		if echoed, err := exec.CommandContext(t.Context(), "sh", "-c", "printf %s "+forShell(path)).Output(); err != nil || string(echoed) != path {
			t.Errorf("%q is read as %q: %v", path, echoed, err)
		}
	}
}
