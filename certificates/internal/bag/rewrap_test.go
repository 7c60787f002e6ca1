package bag

import (
	"archive/zip"
	"bytes"
	"crypto/sha512"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

func renamed(entries []entry, rename func(string) string) []entry {
	for i := range entries {
		entries[i].name = rename(entries[i].name)
	}
	return entries
}

func under(prefix string, entries []entry) []entry {
	return renamed(entries, func(name string) string { return prefix + name })
}

func wantRun(t *testing.T, run fs.FS, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if got, err := fs.ReadFile(run, "problem.toml"); err != nil || string(got) != problemText {
		t.Errorf("problem.toml is %q, %v", got, err)
	}
}

func finderLitter() []entry {
	return []entry{{name: ".DS_Store"}, {name: "__MACOSX/bag/._bagit.txt"}, {name: "__MACOSX/._run.zip"}}
}

func TestOpensZipsOfOtherTools(t *testing.T) {
	backslashes := func(name string) string { return strings.ReplaceAll(name, "/", `\`) }
	for tool, entries := range map[string][]entry{
		"Finder":            slices.Concat(under("bag/", valid(entry{name: ".DS_Store"})), finderLitter()),
		"Finder, no folder": valid(finderLitter()...),
		"bsdtar":            under("./", valid(entry{mode: fs.ModeDir}, entry{name: "data/", mode: fs.ModeDir})),
		"PowerShell":        renamed(under("bag/", valid(entry{name: "data/"})), backslashes),
		"a local code page": under("\x9anal/bag/", valid()),
		"a repository":      append(under("record/files/bag/", valid()), entry{name: "MANIFEST.TXT"}, entry{name: "code.zip"}),
		"a stored zip":      append(finderLitter(), entry{name: "run.zip", content: string(zipped(t, "bag/", valid()))}, entry{name: "paper.pdf"}),
	} {
		t.Run(tool, func(t *testing.T) {
			run, err := openZip(zipped(t, "", entries))
			wantRun(t, run, err)
			readAll(t, run)
		})
	}
}

// deflated returns a zip that holds the inner one, compressed.
func deflated(t *testing.T, inner []byte) []byte {
	var out bytes.Buffer
	writer := zip.NewWriter(&out)
	file, err := writer.Create("inner.zip")
	if err == nil {
		_, err = file.Write(inner)
	}
	if err := errors.Join(err, writer.Close()); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestZipsInZips(t *testing.T) {
	content := zipped(t, "bag/", valid())
	for range MaxWrappers {
		content = deflated(t, content)
		run, err := openZip(content)
		wantRun(t, run, err)
	}
	_, err := openZip(deflated(t, content))
	wantError(t, err, "more zips around the archive than the limit")
	_, err = openZip(deflated(t, zipped(t, "", valid(entry{name: "../outside"}))))
	wantError(t, err, "may leave")
	damaged := deflated(t, zipped(t, "", valid()))
	damaged[bytes.Index(damaged, []byte("inner.zip"))+len("inner.zip")] = 0xFF // no such kind of block
	_, err = openZip(damaged)
	wantError(t, err, `"inner.zip": flate: corrupt input`)
	_, _, err = unwrap(t.Context(), nil, &zip.File{FileHeader: zip.FileHeader{Method: zip.Deflate, UncompressedSize64: MaxInflatedZipBytes + 1}})
	wantError(t, err, "unpack the outer zip first")
}

func TestFindsABagBelowFoldersAndLitter(t *testing.T) {
	dir := os.DirFS(unpacked(t, "", append(under("download/bag/", valid()), finderLitter()...)))
	if top, found := Find(dir); !found || top != "download/bag" {
		t.Errorf("found %q, %v", top, found)
	}
	if top, found := Find(os.DirFS(unpacked(t, "", append(under("bag/", valid()), entry{name: "SHA256SUMS"})))); found {
		t.Errorf("a run's folder was taken for its bag %q", top)
	}
}

func TestOtherValidBags(t *testing.T) {
	manifest512 := func(content string) entry {
		return entry{name: "manifest-sha512.txt", content: fmt.Sprintf("%X *./%s\n\n", sha512.Sum512([]byte(content)), problemPath)}
	}
	bare := []entry{
		{name: Declaration, content: "BagIt-Version: 0.97\nTag-File-Character-Encoding: UTF-8\n"},
		{name: problemPath, content: problemText},
	}
	for _, entries := range [][]entry{without(TagManifest), append(bare, manifest512(problemText)), valid(manifest512(problemText))} {
		run, err := openZip(zipped(t, "", entries))
		wantRun(t, run, err)
	}
	_, err := openZip(zipped(t, "", valid(manifest512("other"))))
	wantError(t, err, "does not match its checksum in manifest-sha512.txt")
	_, err = openZip(zipped(t, "", valid(entry{name: "manifest-sha512.txt"})))
	wantError(t, err, "is not listed in manifest-sha512.txt")
}

func TestSaysWhatSpoiledABag(t *testing.T) {
	_, err := openZip(zipped(t, "", valid(
		entry{name: "data/.DS_Store"}, entry{name: "data/run/.DS_Store"}, entry{name: "data/run/._problem.toml"},
		entry{name: "data/run/paper/a"}, entry{name: "data/run/paper/figures/b"})))
	wantError(t, err, `move out of it, "data/run/paper", everything named .DS_Store under data/, everything named ._* under data/`)
	_, err = openZip(zipped(t, "", replaced(problemPath, strings.ReplaceAll(problemText, "\n", "\r\n"))))
	wantError(t, err, "its line ends were changed")
}
