package slurm

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/google/shlex"
)

// Options are the user's options for sbatch.
type Options struct {
	words    []string
	clusters string // where the job is to go, separated by commas; "" is the local cluster
	ownLogs  bool   // whether they say where the tasks' messages go
}

var (
	// reserved are the options that would change the array, run something else or nothing, or hide the job's number.
	reserved = []string{"array", "wrap", "wait", "test-only", "quiet", "help", "usage", "version"}
	// flags are the other options that never take the next word as their value.
	flags = []string{
		"contiguous", "exclusive", "get-user-env", "hold", "ignore-pbs", "nice", "no-kill", "no-requeue", "overcommit",
		"oversubscribe", "parsable", "propagate", "reboot", "requeue", "spread-job", "use-min-nodes", "verbose",
	}
	// longNames has the short options that matter here. Every other one takes a value.
	longNames = map[rune]string{
		'a': "array", 'W': "wait", 'Q': "quiet", 'h': "help", 'u': "usage", 'V': "version",
		'H': "hold", 'k': "no-kill", 'O': "overcommit", 's': "oversubscribe", 'v': "verbose",
		'M': "clusters", 'o': "output", 'e': "error",
	}
)

// ParseOptions cuts each text into words at blanks, keeping together what is quoted, and reads the words as sbatch will.
// Nothing is expanded. The word #SBATCH is passed over, so that lines of a batch script will do.
func ParseOptions(texts []string) (Options, error) {
	o := Options{clusters: cmp.Or(os.Getenv("SLURM_CLUSTERS"), os.Getenv("SBATCH_CLUSTERS"))}
	for _, text := range texts {
		words, err := shlex.Split(strings.ReplaceAll(text, "#", "\x00")) // hidden, or it would start a comment
		if err != nil {
			return o, fmt.Errorf("--sbatch %q ends inside quotes, or in a backslash", text)
		}
		for _, word := range words {
			if word = strings.ReplaceAll(word, "\x00", "#"); word != "#SBATCH" {
				o.words = append(o.words, word)
			}
		}
	}
	for rest := o.words; len(rest) > 0; rest = rest[1:] {
		if len(rest[0]) < 2 || rest[0][0] != '-' {
			return o, fmt.Errorf("--sbatch takes options, as in --sbatch=--time=30, and %q is neither an option nor the value of one", rest[0])
		}
		name, value, attached := lastOption(rest[0])
		is := func(full string) bool { return strings.HasPrefix(full, name) } // sbatch takes any start of a name
		if i := slices.IndexFunc(reserved, is); i >= 0 {
			return o, fmt.Errorf("--sbatch cannot take --%s, which %q asks for: ergocert makes the job array, of --slurm TASKS tasks, and follows it",
				reserved[i], rest[0])
		}
		// A word that starts with a dash is never taken for a value, in case this is a flag that a later Slurm has added.
		if !attached && !slices.ContainsFunc(flags, is) && len(rest) > 1 && !strings.HasPrefix(rest[1], "-") {
			value, rest = rest[1], rest[1:]
		}
		if is("clusters") {
			o.clusters = value
		}
		o.ownLogs = o.ownLogs || is("output") || is("error")
	}
	return o, nil
}

// lastOption reads a word such as --time=3 or -Ht3. In a bundle of short options it passes over the flags.
func lastOption(word string) (name, value string, attached bool) {
	if long, isLong := strings.CutPrefix(word, "--"); isLong {
		return strings.Cut(long, "=")
	}
	for i, letter := range word[1:] {
		name, value = cmp.Or(longNames[letter], "-"+string(letter)), word[i+2:]
		if !slices.Contains(flags, name) || letter == 'k' { // which may have a value attached
			break
		}
	}
	return name, value, value != ""
}
