package tasks

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/magefile/mage/sh"

	"github.com/ergocert/ergocert/internal/web"
)

const webPage = distFolder + "/ergoverify.html"

// Web builds the verifier for the browser, as one page. Its bytes depend only on the commit and on the version of Go.
func Web() error {
	work, err := os.MkdirTemp("", "ergoverify-web")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)
	program := filepath.Join(work, "ergoverify.wasm")
	if err := (platform{"js", "wasm"}).build(program, "./cmd/ergoverify"); err != nil {
		return err
	}
	goRoot, rootErr := sh.Output("go", "env", "GOROOT")
	goVersion, versionErr := sh.Output("go", "env", "GOVERSION")
	module, moduleErr := os.ReadFile(program)
	runtime, runtimeErr := os.ReadFile(filepath.Join(goRoot, "lib", "wasm", "wasm_exec.js"))
	licence, licenceErr := os.ReadFile("LICENSE")
	if err := errors.Join(rootErr, versionErr, moduleErr, runtimeErr, licenceErr); err != nil {
		return err
	}
	page, err := web.Page(web.Parts{Module: module, Runtime: runtime, GoVersion: goVersion, Licence: string(licence)})
	if err != nil {
		return err
	}
	if err := errors.Join(os.MkdirAll(distFolder, 0o777), os.WriteFile(webPage, page, 0o666)); err != nil {
		return err
	}
	fmt.Println("Wrote", webPage)
	return nil
}
