package certificates_test

import (
	"bytes"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
)

// gnuReadsCRLF reports whether sha256sum is GNU's, from version 9 on.
func gnuReadsCRLF(t *testing.T) bool {
	version, err := exec.CommandContext(t.Context(), "sha256sum", "--version").Output()
	return err == nil && regexp.MustCompile(`\(GNU coreutils\) (9|\d\d)\.`).Match(version)
}

func TestReadsTheFormsThatSha256sumReads(t *testing.T) {
	t.Chdir(sampleRun(5).Write(t))
	written, compare := string(read(t, certificates.SumsPath)), gnuReadsCRLF(t)
	for form, valid := range map[string]bool{
		"hash  path\n": true, "hash *path\n": true, "hash path\n": true, "hash\tpath\n": true, "hash\t*path\n": true,
		"HASH  path\n": true, "hash  ./path\n": true, "hash  .//./path\n": true, "hash  path\r\n": true,
		" \thash  path\n": true, "\\hash  path\n": true, "# a comment\n\nhash  path\n\r\n": true, "\nhash  path": true,
		"SHA256 (path) = hash\n": true, "SHA256(path)= hash\n": true, "\\SHA256 (./path)\t=HASH\r\n": true,

		"hashpath\n": false, "hash   path\n": false, "hash  path \n": false, "hash0  path\n": false, "hash  /path\n": false,
		"hash  path\nwords\n": false, "SHA512 (path) = hash\n": false, "SHA256 (path) = hash \n": false,
		"\ufeffhash  path\n": false, "hash  missing/../path\n": false,
	} {
		var list strings.Builder
		for line := range strings.Lines(written) {
			hash, path, _ := strings.Cut(strings.TrimSpace(line), "  ")
			list.WriteString(strings.NewReplacer("hash", hash, "HASH", strings.ToUpper(hash), "path", path).Replace(form))
		}
		must(t, os.WriteFile(certificates.SumsPath, []byte(list.String()), 0o666))
		run, err := certificates.Open(".")
		if err == nil {
			run.Close()
		}
		if (err == nil) != valid {
			t.Errorf("%q: got the error %v", form, err)
		}
		if compare && (exec.CommandContext(t.Context(), "sha256sum", "--strict", "-c", certificates.SumsPath).Run() == nil) != valid {
			t.Errorf("%q: sha256sum disagrees", form)
		}
	}
}

func TestChangedLineEndsAreNamed(t *testing.T) {
	for _, path := range []string{certificates.ProblemPath, last} {
		t.Chdir(sampleRun(5).Write(t))
		converted := bytes.ReplaceAll(read(t, path), []byte("\n"), []byte("\r\n"))
		must(t, os.WriteFile(path, converted, 0o666))
		_, err := certificates.Open(".")
		wantError(t, err, path+": wrong checksum: its line ends were changed")

		must(t, os.WriteFile(path, append(converted, ' '), 0o666))
		_, err = certificates.Open(".")
		wantError(t, err, path+": wrong checksum: the file has")
	}
}
