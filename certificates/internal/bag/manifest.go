package bag

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"
)

// checkManifests returns nil only if the bag is complete and valid in the sense of RFC 8493, section 3: the
// manifest lists exactly the payload, the tag manifest lists the other fixed files, and each checksum is right.
func checkManifests(files fs.FS, sizes map[string]int64) error {
	declaration, err := readList(files, sizes, Declaration)
	if err != nil {
		return err
	}
	if strings.ReplaceAll(declaration, "\r\n", "\n") != DeclarationText {
		return fmt.Errorf("%s does not declare a BagIt 1.0 bag in UTF-8", Declaration)
	}
	tags, err := readManifest(files, sizes, TagManifest)
	if err != nil {
		return err
	}
	payload, err := readManifest(files, sizes, Manifest)
	if err != nil {
		return err
	}
	for _, name := range []string{Declaration, Info, Manifest} {
		if tags[name] == "" {
			return fmt.Errorf("%s is not listed in %s", name, TagManifest)
		}
	}
	for _, name := range sortedKeys(sizes) {
		if inPayload(name) && payload[name] == "" {
			return fmt.Errorf("%q is not listed in %s", name, Manifest)
		}
	}
	if err := checkSums(files, tags, TagManifest); err != nil {
		return err
	}
	return checkSums(files, payload, Manifest)
}

func inPayload(name string) bool { return strings.HasPrefix(name, Payload+"/") }

func readList(files fs.FS, sizes map[string]int64, name string) (string, error) {
	size, present := sizes[name]
	if !present {
		return "", fmt.Errorf("%s is missing", name)
	}
	if size > MaxListBytes {
		return "", fmt.Errorf("%s is larger than the limit of %d MiB", name, MaxListBytes>>20)
	}
	content, err := fs.ReadFile(files, name)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return string(content), nil
}

// readManifest returns the checksum of each path in a manifest. Every such path is a file of the bag.
func readManifest(files fs.FS, sizes map[string]int64, manifest string) (map[string]string, error) {
	content, err := readList(files, sizes, manifest)
	if err != nil {
		return nil, err
	}
	const digits = 2 * sha256.Size
	sums := map[string]string{}
	for line := range strings.Lines(content) {
		line = strings.TrimRight(line, "\r\n")
		if strings.IndexAny(line, " \t") != digits {
			return nil, fmt.Errorf("%s, line %d: expected a SHA-256 checksum and a path", manifest, len(sums)+1)
		}
		name := strings.TrimLeft(line[digits:], " \t")
		if err := CheckPath(name); err != nil {
			return nil, fmt.Errorf("%s: %w", manifest, err)
		}
		switch _, present := sizes[name]; {
		case sums[name] != "":
			return nil, fmt.Errorf("%s has a duplicate entry %q", manifest, name)
		case inPayload(name) != (manifest == Manifest):
			return nil, fmt.Errorf("%q does not belong in %s", name, manifest)
		case !present:
			return nil, fmt.Errorf("%q is listed in %s but is missing", name, manifest)
		}
		sums[name] = strings.ToLower(line[:digits])
	}
	return sums, nil
}

func checkSums(files fs.FS, sums map[string]string, manifest string) error {
	for _, name := range sortedKeys(sums) {
		sum, err := checksum(files, name)
		if err != nil {
			return fmt.Errorf("%q: %w", name, err)
		}
		if sum != sums[name] {
			return fmt.Errorf("%q does not match its checksum in %s", name, manifest)
		}
	}
	return nil
}

func checksum(files fs.FS, name string) (string, error) {
	file, err := files.Open(name)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return "", err
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
