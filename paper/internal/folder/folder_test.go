package folder

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func exists(path ...string) bool {
	_, err := os.Lstat(filepath.Join(path...))
	return err == nil
}

func TestSaveRemovesOnlyItsOwnStaleFiles(t *testing.T) {
	dir := t.TempDir()
	err := errors.Join(
		Save(dir, map[string][]byte{"a": nil, "figures/old": nil}),
		os.WriteFile(filepath.Join(dir, "figures", "mine"), nil, 0o600),
		Save(dir, map[string][]byte{"a": []byte("new")}),
	)
	if err != nil {
		t.Fatal(err)
	}
	if content, _ := os.ReadFile(filepath.Join(dir, "a")); string(content) != "new" || exists(dir, "figures/old") || !exists(dir, "figures/mine") {
		t.Error("the second report is not what the folder holds")
	}
}

func TestAPlantedListReachesNothingOutside(t *testing.T) {
	outside := t.TempDir()
	dir, victim := filepath.Join(outside, "paper"), filepath.Join(outside, "victim")
	plant := func(list string) error { return os.WriteFile(filepath.Join(dir, listName), []byte(list), 0o600) }
	err := errors.Join(os.Mkdir(dir, 0o700), os.WriteFile(victim, nil, 0o600), plant("../victim\n"+victim+"\n"), Save(dir, map[string][]byte{"a": nil}))
	if err != nil || !exists(victim) {
		t.Fatalf("a listed path outside the folder: %v", err)
	}
	if err := errors.Join(os.Symlink(outside, filepath.Join(dir, "link")), plant("link/victim\n")); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	if err := Save(dir, nil); !errors.Is(err, fs.ErrExist) || !exists(victim) {
		t.Errorf("a listed path through a link: %v", err)
	}
}
