package stage

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// quietFor is the least time between two plain lines about one task.
const quietFor = 5 * time.Second

// Progress reports on one task. It is safe for concurrent use.
type Progress interface {
	Add(n int)
	Done()
}

// Progress starts to report on a task of total steps: by a bar on a terminal, and otherwise in plain lines.
func (in *Input) Progress(label string, total int) Progress {
	if file, ok := in.Log.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		if total <= 1 {
			total = -1 // a spinner
		}
		return bar{progressbar.NewOptions(total, progressbar.OptionSetWriter(file), progressbar.OptionSetDescription("  "+label),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(), progressbar.OptionSetRenderBlankState(true))}
	}
	if in.Log != nil {
		fmt.Fprintf(in.Log, "  %s\n", label)
	}
	return &lines{in: in, label: label, total: max(total, 1), last: time.Now()}
}

// A bar that cannot be drawn is no reason to stop a proof.
type bar struct{ *progressbar.ProgressBar }

func (b bar) Add(n int) { _ = b.ProgressBar.Add(n) }
func (b bar) Done()     { _ = b.Finish() }

type lines struct {
	sync.Mutex
	in          *Input
	label       string
	done, total int
	last        time.Time
}

func (l *lines) Add(n int) {
	l.Lock()
	defer l.Unlock()
	if l.done += n; l.in.Log != nil && time.Since(l.last) >= quietFor {
		l.last = time.Now()
		fmt.Fprintf(l.in.Log, "  %s: %d%%\n", l.label, 100*l.done/l.total)
	}
}

func (l *lines) Done() {}
