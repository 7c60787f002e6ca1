package web

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"io"
	"regexp"
	"strings"
	"testing"
)

// These tests are of the page's assembly. .ci/web drives the real page in a browser.

func sample() Parts {
	return Parts{Module: []byte("\x00asm\nmod\texample.org/m\tv1.2.3\t\n"), Runtime: []byte("class Go {}"), GoVersion: "go1.26.0", Licence: "<free>"}
}

func TestThePageHoldsItsParts(t *testing.T) {
	page, err := Page(sample())
	if err != nil {
		t.Fatal(err)
	}
	inside := func(pattern string) string { return string(regexp.MustCompile("(?s)" + pattern).FindSubmatch(page)[1]) }
	unpacked, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, strings.NewReader(inside(`id="module">(.*?)<`))))
	if err != nil {
		t.Fatal(err)
	}
	if module, err := io.ReadAll(unpacked); err != nil || !bytes.Equal(module, sample().Module) {
		t.Errorf("the module is %q, %v", module, err)
	}
	for _, want := range []string{
		"version v1.2.3, built with go1.26.0", "&lt;free&gt;", "class Go {}",
		"script-src " + policyHash(inside(`<script>(.*?)</script>`)), "style-src " + policyHash(inside(`<style>(.*?)</style>`)),
	} {
		if !bytes.Contains(page, []byte(want)) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestRefusesPartsThatWouldSpoilThePage(t *testing.T) {
	for cause, spoil := range map[string]func(*Parts){
		"version": func(parts *Parts) { parts.Module = nil },
		"misread": func(parts *Parts) { parts.Runtime = []byte(`"</SCRIPT>"`) },
	} {
		parts := sample()
		spoil(&parts)
		if _, err := Page(parts); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got the error %v, want one with %q", err, cause)
		}
	}
}
