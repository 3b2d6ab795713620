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

// The styles of progress.
const (
	progressAuto  = "auto"
	progressPlain = "plain"
	progressNone  = "none"
)

const (
	// quiet is how long a verification may take before plain lines are worth reading.
	quiet       = 2 * time.Second
	redrawEvery = 100 * time.Millisecond
	spinner     = `|/-\`
	eraseLine   = "\r\x1b[K"
)

// progress follows the searches of one verification: on one line that it rewrites, or on a plain line for each.
type progress struct {
	screen
	name, style string
	began       time.Time
	mutex       sync.Mutex
	searches    []report.Search
	keys        []string
	ended       bool
}

func startProgress(s screen, name, style string) *progress {
	p := &progress{screen: s, name: name, style: style, began: time.Now()}
	if p.isLive() {
		go func() {
			time.Sleep(redrawEvery)
			for turn := 0; p.redraw(turn); turn++ {
				time.Sleep(redrawEvery)
			}
		}()
	}
	return p
}

func (p *progress) isLive() bool { return p.style == progressAuto && p.columns > 0 }

func (p *progress) observe(t plan.Task, result task.Result) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	k := slices.Index(p.keys, t.Key)
	if k < 0 {
		k = len(p.keys)
		p.keys = append(p.keys, t.Key)
		p.searches = append(p.searches, report.Search{})
	}
	p.searches[k] = report.Search{Title: t.Title, Spec: &t.Spec, Outcome: result.Outcome, Message: result.Message, Elapsed: result.Elapsed}
	elapsed := time.Since(p.began)
	plain := p.style == progressPlain || p.style == progressAuto && !p.isLive() && elapsed > quiet
	if plain && result.Outcome != "" {
		fmt.Fprintf(p, "[%5.1fs] %s: %s: %s\n", elapsed.Seconds(), p.name, t.Title, paint(p.screen, result.Outcome))
	}
	if result.Stack != "" {
		p.erase()
		printStack(p, p.name+": "+t.Title, result)
	}
}

// redraw reports whether the verification is still going on.
func (p *progress) redraw(turn int) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.ended {
		return false
	}
	running := 0
	title := "planning and checking"
	for _, s := range p.searches {
		if s.Outcome == "" {
			running++
			title = s.Title
		}
	}
	line := fmt.Sprintf("%c %s  %.1fs  %d running, %d done  %s", spinner[turn%len(spinner)], p.name, time.Since(p.began).Seconds(), running, len(p.searches)-running, title)
	fmt.Fprintf(p, "%s%.*s", eraseLine, p.columns-1, line)
	return true
}

func (p *progress) erase() {
	if p.isLive() {
		fmt.Fprint(p, eraseLine)
	}
}

// end clears the line, and returns the searches. Those still running have just become needless.
func (p *progress) end() []report.Search {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.ended = true
	p.erase()
	for k := range p.searches {
		p.searches[k].Outcome = cmp.Or(p.searches[k].Outcome, v1alpha1.OutcomeCancelled)
	}
	return p.searches
}
