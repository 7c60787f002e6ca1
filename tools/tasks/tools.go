package tasks

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/magefile/mage/sh"
)

const (
	distFolder   = "dist"
	paperArchive = distFolder + "/lorenz.zip"
	distSums     = distFolder + "/SHA256SUMS"

	linterPackage = "github.com/golangci/golangci-lint/v2/cmd/golangci-lint"
	linterVersion = "v2.15.0"
)

// Lint lints every package with its tests, and then the magefile, which is a package of its own.
func Lint() error {
	tools, err := filepath.Abs(filepath.Join(".ci", "tools", linterVersion))
	if err != nil {
		return err
	}
	if installed, _ := os.ReadDir(tools); len(installed) == 0 {
		fmt.Fprintln(os.Stderr, "Installing golangci-lint", linterVersion)
		if err := sh.RunWithV(map[string]string{"GOBIN": tools}, "go", "install", linterPackage+"@"+linterVersion); err != nil {
			return err
		}
	}
	linter := filepath.Join(tools, "golangci-lint")
	return errors.Join(sh.RunV(linter, "run", "./..."), sh.RunV(linter, "run", "magefile.go"))
}

type platform struct{ system, architecture string }

var platforms = []platform{
	{"linux", "amd64"}, {"linux", "arm64"},
	{"darwin", "amd64"}, {"darwin", "arm64"},
	{"windows", "amd64"}, {"windows", "arm64"},
}

func (p platform) folder() string { return filepath.Join(distFolder, p.system+"-"+p.architecture) }

// build compiles commands for the platform, with no trace of this machine in them.
func (p platform) build(output, commands string) error {
	environment := map[string]string{"GOOS": p.system, "GOARCH": p.architecture, "GOAMD64": "v1", "CGO_ENABLED": "0"}
	stamp := "-buildvcs=auto" // the version is Git's, whatever GOFLAGS says
	if exec.Command("git", "rev-parse", "HEAD").Run() != nil {
		stamp = "-buildvcs=false"
	}
	return sh.RunWithV(environment, "go", "build", stamp, "-trimpath", "-ldflags=-s -w", "-o", output, commands)
}

// Dist builds both commands for each platform, with the licence beside them, and the page. It lists their checksums.
func Dist() error {
	for _, p := range platforms {
		if err := p.build(p.folder()+"/", "./cmd/..."); err != nil {
			return err
		}
		if err := sh.Copy(filepath.Join(p.folder(), "LICENSE"), "LICENSE"); err != nil {
			return err
		}
		fmt.Println("Wrote", p.folder())
	}
	if err := Web(); err != nil {
		return err
	}
	return writeDistSums()
}

// writeDistSums lists what Dist builds, as sha256sum would.
func writeDistSums() error {
	files := []string{filepath.FromSlash(webPage)}
	for _, p := range platforms {
		built, err := filepath.Glob(filepath.Join(p.folder(), "*"))
		if err != nil {
			return err
		}
		files = append(files, built...)
	}
	var sums []byte
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(content), strings.TrimPrefix(filepath.ToSlash(file), distFolder+"/"))
	}
	if err := os.WriteFile(distSums, sums, 0o666); err != nil {
		return err
	}
	fmt.Println("Wrote", distSums)
	return nil
}

// Clean removes what the targets made. Other runs under data/runs are the user's, and stay.
func Clean() error {
	err := errors.Join(os.RemoveAll(paperRun), os.RemoveAll(digitsRun), os.RemoveAll(paperArchive), os.RemoveAll(webPage), os.RemoveAll(distSums))
	for _, p := range platforms {
		err = errors.Join(err, os.RemoveAll(p.folder()))
	}
	return err
}
