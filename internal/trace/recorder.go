package trace

import (
	"context"
	"slices"
	"sync"
	"time"
)

// Recorder collects spans. It is safe for concurrent use.
type Recorder struct {
	began  time.Time
	mutex  sync.Mutex
	tracks []string
	events []Event
}

// NewRecorder returns a recorder whose clock starts now.
func NewRecorder() *Recorder { return &Recorder{began: time.Now()} }

// Attach returns a context whose spans go to the recorder, on a new track.
func (r *Recorder) Attach(ctx context.Context, name string) context.Context {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.tracks = append(r.tracks, name)
	return context.WithValue(ctx, trackKey{}, track{r, len(r.tracks) - 1})
}

func (r *Recorder) record(event Event) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.events = append(r.events, event)
}

// Events lists the spans in the order in which they ended.
func (r *Recorder) Events() []Event {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return slices.Clone(r.events)
}
