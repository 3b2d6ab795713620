package trace

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
)

const (
	// firstPause is the time between two looks at the open spans. Filling a pod's memory takes longer.
	firstPause = 100 * time.Millisecond
	// allowance is the bytes after which short spans are left out, and by each of which the pause doubles. So a log
	// grows with the logarithm of time: by about half a MiB in a day.
	allowance = 32 << 10
)

// Log writes spans in brief as they happen, so a process that is killed has said what it was doing. Each span that
// lasts from one look to the next gets a line then, and one at its end. At first, the ends of shorter tasks, stages
// and strategies do too. Every line starts with a time in square brackets, and is short.
type Log struct {
	timeline
	out     io.Writer
	written int
	looks   *time.Timer
	closed  bool
}

// NewLog starts a log. Close it before anything else writes to the same place.
func NewLog(out io.Writer) *Log {
	l := &Log{out: out}
	l.began = time.Now()
	l.ended = l.conclude
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.looks = time.AfterFunc(firstPause, l.look)
	return l
}

// Close ends the log. Nothing is written after it returns.
func (l *Log) Close() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.closed = true
	l.looks.Stop()
}

func (l *Log) look() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.closed {
		return
	}
	for _, span := range l.openSpans() {
		if !span.announced {
			span.announced = true
			l.print(span.event, "running")
		}
	}
	l.looks.Reset(l.pause())
}

func (l *Log) pause() time.Duration {
	const mostDoublings = 20 // more than a day
	return firstPause << min(l.written/allowance, mostDoublings)
}

func (l *Log) conclude(span *Span) {
	event := span.event
	outer := event.Kind == Task || event.Kind == Stage || event.Kind == Strategy
	if !l.closed && (span.announced || outer && l.written < allowance) {
		l.print(event, fmt.Sprintf("%s, in %.3f s", event.Outcome, event.Duration.Seconds()))
	}
}

func (l *Log) print(event Event, state string) {
	words := []string{string(event.Kind), event.Name}
	for _, detail := range event.Details {
		words = append(words, detail.String())
	}
	// Quoting turns line ends into escapes.
	quoted := strconv.Quote(shortened(strings.Join(words, " ")) + ": " + state)
	count, _ := fmt.Fprintf(l.out, "[%8.3f] %s\n", l.now().Seconds(), quoted[1:len(quoted)-1]) // a lost line stops no search
	l.written += count
}
