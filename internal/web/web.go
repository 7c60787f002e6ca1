// Package web wraps the command ergoverify, compiled to WebAssembly, in one HTML page that needs no other file and no
// network. The page has no verifier of its own: worker.js runs the command on the chosen file, verdict.js lays out what
// it prints, and page.js joins the two to the controls.
package web

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"errors"
	"fmt"
	"regexp"
	"text/template"
)

//go:embed page.html style.css page.js verdict.js worker.js
var files embed.FS

// Parts are what a page is made from. The same parts give the same page.
type Parts struct {
	Module    []byte // ergoverify, built for GOOS=js and GOARCH=wasm
	Runtime   []byte // wasm_exec.js, from the Go that built it
	GoVersion string
	Licence   string
}

var (
	// versionLine is where the Go tool records the main module's version in a program.
	versionLine = regexp.MustCompile(`\nmod\t\S+\t(\S+)\t`)
	// scriptEnd finds what HTML does not take as plain text in a script.
	scriptEnd = regexp.MustCompile(`(?i)</script|<!--`)
)

// Page returns the whole page.
func Page(parts Parts) ([]byte, error) {
	version := versionLine.FindSubmatch(parts.Module)
	if version == nil {
		return nil, errors.New("the module does not record its version")
	}
	style, script, worker := text("style.css"), text("verdict.js")+text("page.js"), string(parts.Runtime)+text("worker.js")
	if found := scriptEnd.FindString(script + worker); found != "" {
		return nil, fmt.Errorf("a script holds %q, which HTML would misread", found)
	}
	packed, err := pack(parts.Module)
	if err != nil {
		return nil, err
	}
	var page bytes.Buffer
	err = template.Must(template.ParseFS(files, "page.html")).Execute(&page, map[string]string{
		"Style": style, "StyleHash": policyHash(style), "Script": script, "ScriptHash": policyHash(script), "Worker": worker,
		"Module": packed, "ModuleSum": fmt.Sprintf("%x", sha256.Sum256(parts.Module)),
		"Version": string(version[1]), "GoVersion": parts.GoVersion, "Licence": parts.Licence,
	})
	return page.Bytes(), err
}

func text(name string) string {
	content, _ := files.ReadFile(name) // it is embedded
	return string(content)
}

// policyHash names an inline script or style in a Content-Security-Policy.
func policyHash(source string) string {
	sum := sha256.Sum256([]byte(source))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// pack returns the module gzipped, in base 64.
func pack(module []byte) (string, error) {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, err := writer.Write(module)
	if err := errors.Join(err, writer.Close()); err != nil {
		return "", err
	}
	return base64.StdEncoding.EncodeToString(packed.Bytes()), nil
}
