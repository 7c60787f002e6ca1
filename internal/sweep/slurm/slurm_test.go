package slurm

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

// The tests against a real Slurm are in cmd/ergocert, and .ci/slurm runs them.

func TestOptionsAreSplitAndNeverExpanded(t *testing.T) {
	options, err := SplitOptions([]string{`-p short --comment='a b;c'`, "--account=$(id);*"})
	if want := []string{"-p", "short", "--comment=a b;c", "--account=$(id);*"}; err != nil || !slices.Equal(options, want) {
		t.Errorf("got %q, %v", options, err)
	}
	for _, text := range []string{"script.sh", "--comment='open", "-t 5 --array=1-3", "-a1", "--wrap true", "--wait", "-n 1 : -n 2"} {
		if _, err := SplitOptions([]string{text}); err == nil {
			t.Errorf("%s is accepted", text)
		}
	}
	if _, err := SplitOptions([]string{"--wait-all-nodes=1 --account=a"}); err != nil {
		t.Error(err)
	}
}

func TestArrayLimit(t *testing.T) {
	for config, want := range map[string]int{
		"":                                 math.MaxInt,
		"MaxArraySize            = 1001\n": 1001,
		"MaxArraySize = 100001\nSchedulerParameters = defer,max_array_tasks=500\n": 500,
	} {
		if got := arrayLimit(config); got != want {
			t.Errorf("%q: got %d", config, got)
		}
	}
}

func TestParseQueue(t *testing.T) {
	const output = "CLUSTER: far\n7|0|COMPLETED|None|/a\n7|1|SUSPENDED|None|/a\n7|2|PENDING|JobHeldUser|/a|b\n7|3|TIMEOUT|TimeLimit|/a\n9|N/A|RUNNING|None|/c\n"
	const want = "[{7 /a 0 completed true} {7 /a 1 suspended false} {7 /a|b 2 pending (JobHeldUser) false} {7 /a 3 timeout (TimeLimit) true}]"
	if got := fmt.Sprint(parseQueue(output)); got != want {
		t.Error(got)
	}
}
