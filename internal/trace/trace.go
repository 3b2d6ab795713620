// Package trace records where the time of a verification goes, as nested spans. The recorder travels in the
// context, and without one a span costs nothing.
package trace

import (
	"context"
	"log/slog"
	"slices"
	"strings"
	"time"
)

// Kind says what sort of work a span covers.
type Kind string

// The kinds of span, from the outermost in.
const (
	// Plan is compiling a manifest, or deciding what follows from the results so far.
	Plan Kind = "plan"
	// Task is one search.
	Task Kind = "task"
	// Stage is a step of a task that is no strategy, such as proving that a witness is legal.
	Stage Kind = "stage"
	// Strategy is one row of a table of strategies.
	Strategy Kind = "strategy"
	// Program is a semidefinite or linear program.
	Program Kind = "program"
	// Rounding turns a numerical solution into an exact one.
	Rounding Kind = "rounding"
	// Check is the exact checker.
	Check Kind = "check"
)

const (
	// Succeeded is the outcome of a span that ends with no error.
	Succeeded = "ok"
	// Unfinished is the outcome of a span that was still open when it was read, or when the span round it ended.
	Unfinished = "unfinished"
)

// Event is the record of a span.
type Event struct {
	Kind  Kind
	Name  string
	Track *Track
	// Start counts from the making of the recorder.
	Start, Duration time.Duration
	// Outcome is Succeeded, or says what stopped the work.
	Outcome string
	// Details are sizes and the like.
	Details []slog.Attr
}

// Track is a line of work. Its spans nest.
type Track struct {
	Name string
	// Number counts the tracks of a recorder from 1.
	Number int
	// Root is the track that Attach made, from which this one comes. It may be this one.
	Root *Track

	timeline *timeline
	// open lists the spans that have not ended, from the outermost in.
	open []*Span
}

// Span is work in progress. Its methods do nothing on nil, which is what Start returns where nothing records.
type Span struct {
	event Event
	// announced says that a log has shown the span's start.
	announced bool
}

type trackKey struct{}

// NewTrack returns a context whose spans form a named line of their own. Each goroutine needs one.
func NewTrack(ctx context.Context, name string) context.Context {
	current, recording := ctx.Value(trackKey{}).(*Track)
	if !recording {
		return ctx
	}
	return context.WithValue(ctx, trackKey{}, current.timeline.newTrack(name, current.Root))
}

// Start begins a span on the context's track.
func Start(ctx context.Context, kind Kind, name string, details ...slog.Attr) *Span {
	current, recording := ctx.Value(trackKey{}).(*Track)
	if !recording {
		return nil
	}
	span := &Span{event: Event{Kind: kind, Name: shortened(name), Track: current, Details: slices.Clone(details)}}
	current.timeline.begin(span)
	return span
}

// Add notes details that became known during the work.
func (s *Span) Add(details ...slog.Attr) {
	if s == nil {
		return
	}
	timeline := s.event.Track.timeline
	timeline.mutex.Lock()
	defer timeline.mutex.Unlock()
	s.event.Details = append(s.event.Details, details...)
}

// End ends the span, with the error as its outcome.
func (s *Span) End(err error) {
	switch {
	case s == nil:
	case err == nil:
		s.EndAs(Succeeded)
	default:
		s.EndAs(err.Error())
	}
}

// EndAs ends the span with an outcome in words. Only the first end counts.
func (s *Span) EndAs(outcome string) {
	if s != nil {
		s.event.Track.timeline.end(s, shortened(outcome))
	}
}

// shortened bounds a text, since an error may quote a whole polynomial.
func shortened(text string) string {
	const mostBytes = 300
	if len(text) <= mostBytes {
		return text
	}
	return strings.ToValidUTF8(text[:mostBytes], "") + "..."
}
