package bag

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

type entry struct {
	name, content string
	mode          fs.FileMode
	claimedSize   uint64 // if not 0, written in place of the true size
}

const problemPath, problemText = RunFolder + "/problem.toml", "name = \"p\"\n"

func sumLine(e entry) string {
	return fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(e.content)), e.name)
}

// sealed returns a bag of the payload, whose manifest has been edited and whose tag manifest is right.
func sealed(edit func(manifest string) string, payload ...entry) []entry {
	manifest := ""
	for _, e := range payload {
		manifest += sumLine(e)
	}
	tags := []entry{{name: Declaration, content: DeclarationText}, {name: Info}, {name: Manifest, content: edit(manifest)}}
	tagManifest := entry{name: TagManifest, content: sumLine(tags[0]) + sumLine(tags[1]) + sumLine(tags[2])}
	return slices.Concat(payload, tags, []entry{tagManifest})
}

func unchanged(manifest string) string { return manifest }

func edited(edit func(string) string) []entry {
	return sealed(edit, entry{name: problemPath, content: problemText})
}

func valid(extra ...entry) []entry { return append(edited(unchanged), extra...) }

func replaced(name, content string) []entry {
	return append(without(name), entry{name: name, content: content})
}

func without(name string) []entry {
	return slices.DeleteFunc(valid(), func(e entry) bool { return e.name == name })
}

func zipped(t testing.TB, prefix string, entries []entry) []byte {
	t.Helper()
	var out bytes.Buffer
	writer := zip.NewWriter(&out)
	for _, e := range entries {
		header := &zip.FileHeader{Name: prefix + e.name, UncompressedSize64: e.claimedSize, CompressedSize64: uint64(len(e.content))}
		header.SetMode(e.mode | 0o644)
		create := writer.CreateHeader
		if e.claimedSize != 0 {
			create = writer.CreateRaw
		}
		file, err := create(header)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := file.Write([]byte(e.content)); err != nil {
			t.Fatal(err)
		}
	}
	if err := writer.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func unpacked(t *testing.T, prefix string, entries []entry) string {
	t.Helper()
	dir := t.TempDir()
	for _, e := range entries {
		name := filepath.Join(dir, prefix, e.name)
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(e.content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func openZip(content []byte) (fs.FS, error) {
	return OpenZip(context.Background(), bytes.NewReader(content), int64(len(content)))
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want one with %q", err, part)
	}
}

func TestOpensTheRunInside(t *testing.T) {
	check := func(run fs.FS, err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		if got, err := fs.ReadFile(run, "problem.toml"); err != nil || string(got) != problemText {
			t.Errorf("problem.toml is %q, %v", got, err)
		}
	}
	for _, prefix := range []string{"", "my bag/"} {
		check(openZip(zipped(t, prefix, valid(entry{name: "data/", mode: fs.ModeDir}))))
		dir := os.DirFS(unpacked(t, prefix, valid(entry{name: "my-notes.txt"})))
		top, found := Find(dir)
		if !found {
			t.Fatalf("no bag found under %q", prefix)
		}
		check(OpenFolder(t.Context(), dir, top))
	}
	check(openZip(zipped(t, "", edited(func(m string) string { return strings.NewReplacer("\n", "\r\n", "  ", "\t").Replace(m) }))))
	if _, found := Find(os.DirFS(unpacked(t, "", []entry{{name: "data/problem.toml"}}))); found {
		t.Error("a plain folder was taken for a bag")
	}
}

func TestRefusesInvalidBags(t *testing.T) {
	line := func(name string) func(string) string {
		return func(m string) string { return m + sumLine(entry{name: name}) }
	}
	for want, entries := range map[string][]entry{
		"does not match its checksum in " + Manifest:    replaced(problemPath, "changed"),
		"does not match its checksum in " + TagManifest: replaced(Info, "changed"),
		"is not listed in " + Manifest:                  valid(entry{name: "data/extra"}),
		"is not listed in " + TagManifest:               replaced(TagManifest, ""),
		"but is missing":                                without(problemPath),
		Manifest + " is missing":                        without(Manifest),
		"does not declare":                              replaced(Declaration, "BagIt-Version: 0.97\n"),
		"has a duplicate entry":                         edited(func(m string) string { return m + m }),
		"line 2: expected":                              edited(func(m string) string { return m + "abc data/x\n" }),
		"expected a checksum":                           edited(func(m string) string { return m + "junk\n" }),
		"may leave":                                     edited(line("data/../../outside")),
		"does not belong":                               edited(line(Info)),
		"limit of 32 MiB":                               replaced(Manifest, strings.Repeat("\n", MaxListBytes+1)),
		"holds no run":                                  sealed(unchanged, entry{name: "data/other"}),
	} {
		t.Run(want, func(t *testing.T) {
			_, err := openZip(zipped(t, "bag/", entries))
			wantError(t, err, want)
			_, err = OpenFolder(t.Context(), os.DirFS(unpacked(t, "", entries)), ".")
			wantError(t, err, want)
		})
	}
}

func TestTheFolderItselfIsNoEntry(t *testing.T) { wantError(t, CheckPath("."), "may leave") }

func TestFilesThatVanishAfterTheyAreListed(t *testing.T) {
	empty := contents{files: os.DirFS(t.TempDir())}
	_, err := empty.readList(Manifest)
	wantError(t, err, Manifest)
	wantError(t, empty.checkSum(t.Context(), manifest{}, problemPath), problemPath)
}

func TestRefusesUnsafeZips(t *testing.T) {
	many := func(count int, name string) []entry {
		entries := valid()
		for i := range count {
			entries = append(entries, entry{name: fmt.Sprint(name, i)})
		}
		return entries
	}
	for _, test := range []struct {
		want    string
		entries []entry
	}{
		{"may leave", valid(entry{name: "../outside"})},
		{"may leave", valid(entry{name: "/outside"})},
		{"may leave", valid(entry{name: `..\outside`})},
		{"may leave", valid(entry{name: "C:outside"})},
		{"may leave", valid(entry{name: "data//x"})},
		{"control character", valid(entry{name: "a\nb"})},
		{"longer than the limit", valid(entry{name: strings.Repeat("a", MaxPathBytes+1)})},
		{"is a link", valid(entry{name: "link", content: "..", mode: fs.ModeSymlink})},
		{"is a link", valid(entry{name: "link/", mode: fs.ModeSymlink})},
		{"special file", valid(entry{name: "pipe", mode: fs.ModeNamedPipe})},
		{"duplicate entry", valid(entry{name: problemPath, content: "other"})},
		{"duplicate entry", valid(entry{name: strings.ToUpper(problemPath)})},
		{"both a file and a folder", valid(entry{name: "data"})},
		{"both a file and a folder", valid(entry{name: "odd", mode: fs.ModeDir})},
		{"limit of 8 GiB", valid(entry{name: "huge", claimedSize: 1 << 63})},
		{"limit of 8 GiB", valid(entry{name: "a", claimedSize: MaxBytes / 2}, entry{name: "b", claimedSize: MaxBytes / 2})},
		{"not a valid zip", sealed(unchanged, entry{name: problemPath, content: problemText, claimedSize: 1})},
		{"more entries than the limit", many(MaxEntries, "f")},
		{"list of entries is larger", many(600, strings.Repeat("n", 60000))},
		{"may leave", valid(entry{name: `./a\..\..\outside`})},
		{"may leave", valid(entry{name: ".//outside"})},
		{"may leave", valid(entry{name: `\\server\share`})},
		{"may leave", valid(entry{name: "__MACOSX/../../outside"})},
		{"may leave", valid(entry{name: "./", mode: fs.ModeSymlink})},
		{"duplicate entry", valid(entry{name: "./" + problemPath})},
		{"duplicate entry", valid(entry{name: strings.ReplaceAll(problemPath, "/", `\`)})},
		{"more than one thing", []entry{{name: "bag/" + Declaration}, {name: "other/" + Declaration}}},
		{"more than one thing", []entry{{name: "bag/" + Declaration}, {name: runMarker}}},
		{"more than one thing", []entry{{name: "a.zip"}, {name: "b.ZIP"}}},
		{"more than one thing", []entry{{name: "a.zip"}, {name: "run/" + runMarker}}},
		{"not an ergocert archive", []entry{{name: "problem.toml"}}},
	} {
		t.Run(test.want, func(t *testing.T) {
			_, err := openZip(zipped(t, "", test.entries))
			wantError(t, err, test.want)
		})
	}
	whole := zipped(t, "", valid())
	_, err := openZip(whole[:len(whole)/2])
	wantError(t, err, "not a readable zip")
}

func TestRefusesLinksInAFolder(t *testing.T) {
	dir := unpacked(t, "", valid())
	moved := filepath.Join(t.TempDir(), "problem.toml")
	if err := os.Rename(filepath.Join(dir, problemPath), moved); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(moved, filepath.Join(dir, problemPath)); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	_, err := OpenFolder(t.Context(), os.DirFS(dir), ".")
	wantError(t, err, "is a link")
}

// readAll fails unless every entry of an accepted run is a plain file or a folder that can be read.
func readAll(t *testing.T, run fs.FS) {
	t.Helper()
	err := fs.WalkDir(run, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		if !entry.Type().IsRegular() {
			return fmt.Errorf("%s is not a plain file", name)
		}
		_, err = fs.ReadFile(run, name)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func FuzzOpenZip(f *testing.F) {
	f.Add(zipped(f, "", valid()))
	f.Add(zipped(f, "bag/", valid(entry{name: "data/", mode: fs.ModeDir})))
	f.Add(zipped(f, "", valid(entry{name: "huge", claimedSize: 1 << 40})))
	f.Fuzz(func(t *testing.T, content []byte) {
		if run, err := openZip(content); err == nil {
			readAll(t, run)
		}
	})
}

// FuzzManifest gets past the checksums, which stop most inputs of FuzzOpenZip.
func FuzzManifest(f *testing.F) {
	f.Add("data/run/extra", "")
	f.Add("data/run/a/b", sumLine(entry{name: "data/../x"}))
	f.Fuzz(func(t *testing.T, name, lines string) {
		if len(name) > 2*MaxPathBytes {
			return
		}
		entries := sealed(func(m string) string { return m + lines }, entry{name: problemPath}, entry{name: name})
		if run, err := openZip(zipped(t, "bag/", entries)); err == nil {
			if !filepath.IsLocal(name) {
				t.Fatalf("accepted the path %q", name)
			}
			readAll(t, run)
		}
	})
}
