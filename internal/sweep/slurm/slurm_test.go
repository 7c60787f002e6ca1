package slurm

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

// The tests against a real Slurm are in cmd/ergocert, and .ci/slurm runs them.

func TestOptionsAreSplitAndNeverExpanded(t *testing.T) {
	options, err := ParseOptions([]string{`-p short --comment='a b;c'`, "--account=$(id);*", "#SBATCH --time=3\n#SBATCH -J #1"})
	want := []string{"-p", "short", "--comment=a b;c", "--account=$(id);*", "--time=3", "-J", "#1"}
	if err != nil || !slices.Equal(options.words, want) {
		t.Errorf("got %q, %v", options.words, err)
	}
}

func TestOptionsAreReadAsSbatchReadsThem(t *testing.T) {
	for _, text := range []string{
		"script.sh", "--comment='open", "-t 5 --array=1-3", "-a1", "--wrap true", "--wait", "-n 1 : -n 2", "--quie", "--arr 1", "--test",
		"-HW", "-vHa1", "-OQ", "--help", "-V", "-- script.sh", "--time=3 script.sh", "--hold script.sh", "-Hv script.sh", "-t3 # short", "--new --wait",
	} {
		if _, err := ParseOptions([]string{text}); err == nil {
			t.Errorf("%s is accepted", text)
		}
	}
	t.Setenv("SLURM_CLUSTERS", "")
	t.Setenv("SBATCH_CLUSTERS", "usual")
	for text, want := range map[string]string{
		"--wait-all-nodes=1 --account a --verb -JWave -Hpa -koff --exclude n1": "usual false",
		"-M far": "far false", "-HMfar,near -e log": "far,near true", "--cluster=far --out log": "far true", "--cluster-constraint=big": "usual false",
	} {
		if o, err := ParseOptions([]string{text}); err != nil || fmt.Sprint(o.clusters, " ", o.ownLogs) != want {
			t.Errorf("%s: got %+v, %v", text, o, err)
		}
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
	const output = "CLUSTER: far\n7|0|COMPLETED|None|/a\n7|1|SUSPENDED|None|/a\n7|2|PENDING|JobHeldUser|/a|b\nc\n7|3|TIMEOUT|TimeLimit|/a\n9|N/A|RUNNING|None|/c\n"
	const want = "[{7 /a 0 completed true} {7 /a 1 suspended false} {7 /a|b\nc 2 pending (JobHeldUser) false} {7 /a 3 timeout (TimeLimit) true}]"
	if got := fmt.Sprint(parseQueue(output)); got != want {
		t.Error(got)
	}
}
