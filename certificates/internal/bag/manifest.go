package bag

import (
	"context"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates/internal/checksum"
)

// algorithms are the two that RFC 8493 makes every reader support. Manifests of others are passed over.
var algorithms = map[string]func() hash.Hash{"sha256": sha256.New, "sha512": sha512.New}

var (
	declarationPattern = regexp.MustCompile(`^BagIt-Version: (1\.0|0\.97)\r?\nTag-File-Character-Encoding: (?i:UTF-8)\s*$`)
	manifestLine       = regexp.MustCompile(`^([[:xdigit:]]+)[ \t]+\*?(?:\./)?(.+)$`)
)

// contents are the files of a bag with their sizes, named from its top folder.
type contents struct {
	files fs.FS
	sizes map[string]int64
}

// manifest lists checksums of the payload, or of the other files.
type manifest struct {
	name    string
	newHash func() hash.Hash
	sums    map[string]string // by path; each is a file of the bag
}

// check returns nil only if the bag is complete and valid in the sense of RFC 8493, section 3: each manifest lists
// exactly the payload, and each checksum in a manifest or a tag manifest is right.
func (c contents) check(ctx context.Context) error {
	declaration, err := c.readList(Declaration)
	if err != nil {
		return err
	}
	if !declarationPattern.MatchString(declaration) {
		return fmt.Errorf("%s does not declare a BagIt 1.0 or 0.97 bag in UTF-8", Declaration)
	}
	payload, err := c.readManifests("manifest")
	if err != nil {
		return err
	}
	if len(payload) == 0 {
		return fmt.Errorf("%s is missing, and so is manifest-sha512.txt", Manifest)
	}
	tags, err := c.readManifests("tagmanifest")
	if err != nil {
		return err
	}
	for _, m := range tags {
		if !slices.ContainsFunc(payload, func(listed manifest) bool { return m.sums[listed.name] != "" }) {
			return fmt.Errorf("%s is not listed in %s", payload[0].name, m.name)
		}
	}
	for _, m := range payload {
		if err := c.checkComplete(m); err != nil {
			return err
		}
	}
	for _, m := range slices.Concat(tags, payload) {
		for _, name := range sortedKeys(m.sums) {
			if err := c.checkSum(ctx, m, name); err != nil {
				return err
			}
		}
	}
	return nil
}

func inPayload(name string) bool { return strings.HasPrefix(name, Payload+"/") }

func (c contents) readList(name string) (string, error) {
	if c.sizes[name] > MaxListBytes {
		return "", fmt.Errorf("%s is larger than the limit of %d MiB", name, MaxListBytes>>20)
	}
	content, err := fs.ReadFile(c.files, name)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return string(content), nil
}

// readManifests reads those that the bag has of a kind: "manifest" or "tagmanifest".
func (c contents) readManifests(kind string) (manifests []manifest, err error) {
	for _, algorithm := range sortedKeys(algorithms) {
		m := manifest{kind + "-" + algorithm + ".txt", algorithms[algorithm], map[string]string{}}
		if _, present := c.sizes[m.name]; present {
			if err := c.fill(m, kind == "manifest"); err != nil {
				return nil, err
			}
			manifests = append(manifests, m)
		}
	}
	return manifests, nil
}

func (c contents) fill(m manifest, ofPayload bool) error {
	content, err := c.readList(m.name)
	if err != nil {
		return err
	}
	digits, number := 2*m.newHash().Size(), 0
	for line := range strings.Lines(content) {
		number++
		if line = strings.TrimRight(line, "\r\n"); line == "" {
			continue
		}
		parts := manifestLine.FindStringSubmatch(line)
		if parts == nil || len(parts[1]) != digits {
			return fmt.Errorf("%s, line %d: expected a checksum of %d digits and a path", m.name, number, digits)
		}
		name := parts[2]
		if err := CheckPath(name); err != nil {
			return fmt.Errorf("%s: %w", m.name, err)
		}
		switch _, present := c.sizes[name]; {
		case m.sums[name] != "":
			return fmt.Errorf("%s has a duplicate entry %q", m.name, name)
		case inPayload(name) != ofPayload:
			return fmt.Errorf("%q does not belong in %s", name, m.name)
		case !present:
			return fmt.Errorf("%q is listed in %s but is missing", name, m.name)
		}
		m.sums[name] = strings.ToLower(parts[1])
	}
	return nil
}

func (c contents) checkSum(ctx context.Context, m manifest, name string) error {
	file, err := c.files.Open(name)
	if err != nil {
		return fmt.Errorf("%q: %w", name, err)
	}
	defer file.Close()
	sum := m.newHash()
	if _, err := io.Copy(sum, checksum.Interruptible(ctx, file)); err != nil {
		return fmt.Errorf("%q: %w", name, err)
	}
	if hex.EncodeToString(sum.Sum(nil)) == m.sums[name] {
		return nil
	}
	mismatch := fmt.Errorf("%q does not match its checksum in %s", name, m.name)
	if cause := checksum.ChangedLineEnds(c.files, name, m.newHash(), m.sums[name], Declaration); cause != "" {
		return fmt.Errorf("%w: %s", mismatch, cause)
	}
	return mismatch
}
