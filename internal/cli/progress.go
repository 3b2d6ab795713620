package cli

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/explain/report"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// The ways to show progress.
const (
	progressAuto, progressPlain, progressNone = "auto", "plain", "none"
	// quiet is how long a verification may take before plain lines are worth reading.
	quiet = 2 * time.Second
)

// progress follows the searches of one verification: on one line that it rewrites, or on a plain line for each.
type progress struct {
	screen
	name, mode string
	began      time.Time
	mutex      sync.Mutex
	searches   []report.Search
	keys       []string
	ended      bool
}

func startProgress(s screen, name, mode string) *progress {
	p := &progress{screen: s, name: name, mode: mode, began: time.Now()}
	if p.isLive() {
		go func() {
			for frame := 0; ; frame++ {
				if time.Sleep(100 * time.Millisecond); !p.redraw(frame) {
					return
				}
			}
		}()
	}
	return p
}

func (p *progress) isLive() bool { return p.mode == progressAuto && p.columns > 0 }

func (p *progress) observe(t plan.Task, result task.Result) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	k := slices.Index(p.keys, t.Key)
	if k < 0 {
		k, p.keys, p.searches = len(p.keys), append(p.keys, t.Key), append(p.searches, report.Search{})
	}
	p.searches[k] = report.Search{Title: t.Title, Spec: &t.Spec, Outcome: result.Outcome, Message: result.Message, Elapsed: result.Elapsed}
	if elapsed := time.Since(p.began); result.Outcome != "" && (p.mode == progressPlain || p.mode == progressAuto && !p.isLive() && elapsed > quiet) {
		fmt.Fprintf(p, "[%5.1fs] %s: %s: %s\n", elapsed.Seconds(), p.name, t.Title, paint(p.screen, result.Outcome))
	}
}

const eraseLine = "\r\x1b[K"

func (p *progress) redraw(frame int) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	running, title := 0, "planning and checking"
	for _, s := range p.searches {
		if s.Outcome == "" {
			running, title = running+1, s.Title
		}
	}
	line := fmt.Sprintf("%c %s  %.1fs  %d running, %d done  %s", `|/-\`[frame%4], p.name, time.Since(p.began).Seconds(), running, len(p.searches)-running, title)
	if !p.ended {
		fmt.Fprintf(p, "%s%.*s", eraseLine, p.columns-1, line)
	}
	return !p.ended
}

// end clears the line, and returns the searches. Those still running have just become needless.
func (p *progress) end() []report.Search {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.ended = true; p.isLive() {
		fmt.Fprint(p, eraseLine)
	}
	for k := range p.searches {
		p.searches[k].Outcome = cmp.Or(p.searches[k].Outcome, v1alpha1.OutcomeCancelled)
	}
	return p.searches
}
