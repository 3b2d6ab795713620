package trace

import (
	"context"
	"slices"
	"sync"
	"time"
)

// timeline follows the open spans of all tracks, for a Recorder or a Log.
type timeline struct {
	began time.Time
	// ended takes each span as it ends, with the mutex held.
	ended func(*Span)

	// mutex guards the rest, the spans, and whatever ended changes.
	mutex  sync.Mutex
	tracks int
	// busy lists the tracks that have an open span.
	busy []*Track
}

// Attach returns a context whose spans are recorded, on a new track.
func (t *timeline) Attach(ctx context.Context, name string) context.Context {
	return context.WithValue(ctx, trackKey{}, t.newTrack(name, nil))
}

// newTrack makes a track that is its own root if it is given none.
func (t *timeline) newTrack(name string, root *Track) *Track {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.tracks++
	track := &Track{Name: shortened(name), Number: t.tracks, Root: root, timeline: t}
	if root == nil {
		track.Root = track
	}
	return track
}

func (t *timeline) now() time.Duration { return time.Since(t.began) }

func (t *timeline) begin(span *Span) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	span.event.Start = t.now()
	track := span.event.Track
	if len(track.open) == 0 {
		t.busy = append(t.busy, track)
	}
	track.open = append(track.open, span)
}

// end first ends the spans inside this one, which a panic leaves open. So the spans of a track always nest.
func (t *timeline) end(span *Span, outcome string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	track := span.event.Track
	depth := slices.Index(track.open, span)
	if depth < 0 {
		return
	}
	now := t.now()
	for _, inner := range slices.Backward(track.open[depth:]) {
		inner.event = inner.asOf(now)
		if inner == span {
			inner.event.Outcome = outcome
		}
		t.ended(inner)
	}
	track.open = slices.Delete(track.open, depth, len(track.open))
	if depth == 0 {
		t.busy = slices.DeleteFunc(t.busy, func(other *Track) bool { return other == track })
	}
}

// openSpans lists each track's from the outermost in. The mutex must be held.
func (t *timeline) openSpans() (spans []*Span) {
	for _, track := range t.busy {
		spans = append(spans, track.open...)
	}
	return spans
}

// asOf returns the record of an open span, were it cut off now.
func (s *Span) asOf(now time.Duration) Event {
	event := s.event
	event.Duration = now - event.Start
	event.Outcome = Unfinished
	return event
}
