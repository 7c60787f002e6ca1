package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestInitWritesAnyExample(t *testing.T) {
	want, err := os.ReadFile("../../data/lanford.toml")
	must(t, err)
	t.Chdir(t.TempDir())
	expect(t, proved, "init --example lanford map.toml")
	if got, _ := os.ReadFile("map.toml"); string(got) != string(want) {
		t.Errorf("wrote %s", got)
	}
	for _, name := range []string{"henon", "published", "../data/lanford"} {
		if _, message := expect(t, badUsage, "init --example "+name); !strings.Contains(message, ", baker, baker-classical, ") {
			t.Errorf("%s: %s", name, message)
		}
	}
	if files, _ := filepath.Glob("*"); len(files) != 1 {
		t.Errorf("the folder holds %v", files)
	}
}
