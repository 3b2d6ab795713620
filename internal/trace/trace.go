// Package trace records where the time of a verification goes, as nested spans. The recorder travels in the
// context, and without one a span costs nothing.
package trace

import (
	"context"
	"log/slog"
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

// Succeeded is the outcome of a span that ends with no error.
const Succeeded = "ok"

// Event is a span that has ended.
type Event struct {
	Kind Kind
	Name string
	// Track numbers the line of work. The spans of one track nest.
	Track int
	// Start counts from the making of the recorder.
	Start, Duration time.Duration
	// Outcome is Succeeded, or says what stopped the work.
	Outcome string
	// Details are sizes and the like.
	Details []slog.Attr
}

// Span is work in progress. Its methods do nothing on nil, which is what Start returns where nothing records.
type Span struct {
	recorder *Recorder
	event    Event
}

// track is what the context carries.
type track struct {
	recorder *Recorder
	number   int
}

type trackKey struct{}

// NewTrack returns a context whose spans form a named line of their own. Each goroutine needs one.
func NewTrack(ctx context.Context, name string) context.Context {
	current, recording := ctx.Value(trackKey{}).(track)
	if !recording {
		return ctx
	}
	return current.recorder.Attach(ctx, name)
}

// Start begins a span on the context's track.
func Start(ctx context.Context, kind Kind, name string, details ...slog.Attr) *Span {
	current, recording := ctx.Value(trackKey{}).(track)
	if !recording {
		return nil
	}
	event := Event{Kind: kind, Name: name, Track: current.number, Start: time.Since(current.recorder.began), Details: details}
	return &Span{current.recorder, event}
}

// Add notes details that became known during the work.
func (s *Span) Add(details ...slog.Attr) {
	if s != nil {
		s.event.Details = append(s.event.Details, details...)
	}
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

// EndAs ends the span with an outcome in words.
func (s *Span) EndAs(outcome string) {
	if s == nil {
		return
	}
	s.event.Outcome = outcome
	s.event.Duration = time.Since(s.recorder.began) - s.event.Start
	s.recorder.record(s.event)
}
