// Package archive packs a run, with all that an auditor needs, into one zip: a BagIt 1.0 bag (RFC 8493) whose payload
// is an RO-Crate. The same contents give the same bytes. [certificates.Open] reads such a zip, and docs/archive.md
// describes it.
package archive

import (
	"archive/zip"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/internal/bag"
)

// Contents is what goes into an archive. The maps take slash-separated paths to the files' bytes.
type Contents struct {
	Run      *certificates.Run
	Sweep    *Sweep                        // if set, it is packed instead, and Run is any one of its runs
	Claims   map[string]certificates.Claim // that the verifier derives: beyond a run's certificates, or for a whole sweep
	Report   map[string][]byte
	Docs     map[string][]byte // the specification
	Verifier map[string][]byte // a Go module with the command cmd/ergoverify

	Version, GoVersion string    // of the tool that writes the archive
	Date               time.Time // of publication; the zero time records none
}

// zipEpoch is the earliest time that a zip can hold. It stands for "no date".
var zipEpoch = time.Date(1980, time.January, 1, 0, 0, 0, 0, time.UTC)

// zipComment marks an archive as one that Write may replace.
const zipComment = "ergocert archive"

// maxFiles leaves room for the folders, which count as entries once the archive is unpacked.
const maxFiles = bag.MaxEntries / 2

// member is a file that has been packed, named from the bag's top folder.
type member struct {
	path, sum string
	size      int
}

// packer streams the files of a bag into a zip.
type packer struct {
	zip            *zip.Writer
	top            string
	date           time.Time
	members        []member
	entries, bytes int64 // so far
}

// pack writes the zip to w.
func pack(ctx context.Context, w io.Writer, contents Contents) error {
	about, err := describe(contents)
	if err != nil {
		return err
	}
	p := &packer{zip: zip.NewWriter(w), top: about.Folder, date: about.Date}
	if err := p.addPayload(ctx, contents, about); err != nil {
		return err
	}
	payload := p.members
	p.members = nil
	err = p.addFolder("", map[string][]byte{
		bag.Declaration: []byte(bag.DeclarationText),
		bag.Info:        bagInfo(about, payload),
		bag.Manifest:    manifest(payload),
	})
	if err != nil {
		return err
	}
	if err := p.add(bag.TagManifest, manifest(p.members)); err != nil {
		return err
	}
	if err := p.zip.SetComment(zipComment); err != nil {
		return err
	}
	return p.zip.Close()
}

func (p *packer) addPayload(ctx context.Context, contents Contents, about description) error {
	var err error
	if contents.Sweep != nil {
		err = p.addSweep(ctx, contents.Sweep)
	} else {
		err = p.addRun(ctx, bag.RunFolder, contents.Run)
	}
	if err != nil {
		return err
	}
	folders := map[string]map[string][]byte{"report": contents.Report, "docs": contents.Docs, "verifier": contents.Verifier}
	for _, folder := range slices.Sorted(maps.Keys(folders)) {
		if err := p.addFolder(bag.Payload+"/"+folder+"/", folders[folder]); err != nil {
			return err
		}
	}
	guide, err := readme(about)
	if err != nil {
		return err
	}
	if err := p.add(path.Join(bag.Payload, readmeName), guide); err != nil {
		return err
	}
	metadata, err := crate(about, p.members)
	if err != nil {
		return err
	}
	return p.add(path.Join(bag.Payload, crateName), metadata)
}

func (p *packer) addRun(ctx context.Context, folder string, run *certificates.Run) error {
	for _, name := range run.Paths() {
		if err := ctx.Err(); err != nil {
			return err
		}
		content, err := run.ReadFile(name)
		if err != nil {
			return err
		}
		if err := p.add(folder+"/"+name, content); err != nil {
			return err
		}
	}
	return nil
}

func (p *packer) addFolder(prefix string, files map[string][]byte) error {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := p.add(prefix+name, files[name]); err != nil {
			return err
		}
	}
	return nil
}

func (p *packer) add(name string, content []byte) error {
	if err := bag.CheckPath(name); err != nil {
		return err
	}
	if p.entries, p.bytes = p.entries+1, p.bytes+int64(len(content)); p.entries > maxFiles || p.bytes > bag.MaxBytes {
		return fmt.Errorf("an archive holds at most %d files and %d GiB; sweep the range in several pieces, and archive each", maxFiles, bag.MaxBytes>>30)
	}
	header := &zip.FileHeader{Name: p.top + "/" + name, Method: zip.Deflate, Modified: p.date}
	header.SetMode(fs.FileMode(0o644))
	entry, err := p.zip.CreateHeader(header)
	if err != nil {
		return err
	}
	p.members = append(p.members, member{name, fmt.Sprintf("%x", sha256.Sum256(content)), len(content)})
	_, err = entry.Write(content)
	return err
}

// manifest is in the form that both BagIt and sha256sum read.
func manifest(members []member) []byte {
	var text []byte
	for _, m := range slices.SortedFunc(slices.Values(members), func(a, b member) int { return strings.Compare(a.path, b.path) }) {
		text = fmt.Appendf(text, "%s  %s\n", m.sum, m.path)
	}
	return text
}

func bagInfo(about description, payload []member) []byte {
	total := int64(0)
	for _, m := range payload {
		total += int64(m.size)
	}
	return fmt.Appendf(nil, "Bag-Software-Agent: ergocert %s\nGo-Version: %s\nExternal-Description: %s\nPayload-Oxum: %d.%d\n",
		oneLine(about.Version), oneLine(about.GoVersion), oneLine(about.Title), total, len(payload))
}
