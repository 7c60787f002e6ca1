package tasks

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/magefile/mage/sh"
)

const (
	distFolder   = "dist"
	paperArchive = distFolder + "/lorenz.zip"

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

// Dist builds both commands for each platform, with the licence beside them.
func Dist() error {
	for _, p := range platforms {
		environment := map[string]string{"GOOS": p.system, "GOARCH": p.architecture, "GOAMD64": "v1", "CGO_ENABLED": "0"}
		if err := sh.RunWithV(environment, "go", "build", "-trimpath", "-ldflags=-s -w", "-o", p.folder()+"/", "./cmd/..."); err != nil {
			return err
		}
		if err := sh.Copy(filepath.Join(p.folder(), "LICENSE"), "LICENSE"); err != nil {
			return err
		}
		fmt.Println("Wrote", p.folder())
	}
	return nil
}

// Clean removes what the targets made. Other runs under data/runs are the user's, and stay.
func Clean() error {
	err := errors.Join(os.RemoveAll(paperRun), os.RemoveAll(digitsRun), os.RemoveAll(paperArchive))
	for _, p := range platforms {
		err = errors.Join(err, os.RemoveAll(p.folder()))
	}
	return err
}
