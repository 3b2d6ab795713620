package trace

import (
	"slices"
	"time"
)

// mostEvents take about 20 MB, and a fraction of a second to write after an interrupt.
const mostEvents = 50_000

// Recorder keeps spans in memory. Of too many it keeps the longest, so a span that is kept still has those round it.
// It is safe for concurrent use.
type Recorder struct {
	timeline
	capacity int
	events   []Event
	// shortest is the least duration that is still kept.
	shortest time.Duration
	dropped  map[string]Tally
}

// Tally sums up some spans.
type Tally struct {
	Spans   int     `json:"spans"`
	Seconds float64 `json:"seconds"`
}

// NewRecorder returns a recorder whose clock starts now.
func NewRecorder() *Recorder {
	r := &Recorder{capacity: mostEvents, dropped: map[string]Tally{}}
	r.began = time.Now()
	r.ended = func(span *Span) { r.record(span.event) }
	return r
}

func (r *Recorder) record(event Event) {
	if event.Duration < r.shortest {
		r.drop(event)
		return
	}
	r.events = append(r.events, event)
	if len(r.events) > r.capacity {
		r.dropShorterHalf()
	}
}

func (r *Recorder) dropShorterHalf() {
	durations := make([]time.Duration, len(r.events))
	for i, event := range r.events {
		durations[i] = event.Duration
	}
	slices.Sort(durations)
	r.shortest = durations[len(durations)/2] + 1
	all := r.events
	r.events = nil
	for _, event := range all {
		r.record(event)
	}
}

// drop tallies a strategy by its name, and the rest by kind, since their names have no bound.
func (r *Recorder) drop(event Event) {
	key := string(event.Kind)
	if event.Kind == Strategy {
		key = event.Name
	}
	tally := r.dropped[key]
	tally.Spans++
	tally.Seconds += event.Duration.Seconds()
	r.dropped[key] = tally
}

// Events lists the spans in the order in which they ended, and then those that are still open.
func (r *Recorder) Events() []Event {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.snapshot()
}

func (r *Recorder) snapshot() []Event {
	events := slices.Clone(r.events)
	now := r.now()
	for _, span := range slices.Backward(r.openSpans()) {
		events = append(events, span.asOf(now))
	}
	return events
}
