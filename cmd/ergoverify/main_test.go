package main

import (
	"context"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/stages"
)

func TestStatusesAndStreams(t *testing.T) {
	dir := t.TempDir()
	if _, err := stages.Certify(t.Context(), "../../data/beta-17-5.toml", dir, stages.Options{}); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		arguments      []string
		status         int
		stdout, stderr string // "" for a stream that must stay empty
	}{
		{[]string{dir}, proved, "lyapunov.unstable", ""},
		{[]string{dir, "--json"}, proved, `"ok": true`, ""},
		{[]string{"--json", t.TempDir()}, notProved, `"ok": false`, "SHA256SUMS"},
		{[]string{"absent"}, badUsage, "", "absent"},
		{[]string{dir, "--jsn"}, badUsage, "", "Usage"},
		{[]string{dir, "--budget", "0"}, badUsage, "", "at least 1"},
		{nil, badUsage, "", "Usage"},
		{[]string{"--help"}, proved, "Usage", ""},
	} {
		var stdout, stderr strings.Builder
		holds := func(got, want string) bool { return strings.Contains(got, want) && (want != "" || got == "") }
		if status := run(t.Context(), c.arguments, &stdout, &stderr); status != c.status || !holds(stdout.String(), c.stdout) || !holds(stderr.String(), c.stderr) {
			t.Errorf("%v: status %d\nstdout: %s\nstderr: %s", c.arguments, status, &stdout, &stderr)
		}
	}

	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	var stdout, stderr strings.Builder
	if status := run(interrupted, []string{dir}, &stdout, &stderr); status != notProved || stdout.Len() > 0 || !strings.Contains(stderr.String(), "interrupted") {
		t.Errorf("after a signal: status %d\nstdout: %s\nstderr: %s", status, &stdout, &stderr)
	}
}
