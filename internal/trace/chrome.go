package trace

import (
	"cmp"
	"encoding/json"
	"fmt"
	"log/slog"
	"maps"
	"math"
	"slices"
	"time"
)

// ChromeFile is a trace in Chrome's Trace Event Format, which Perfetto and chrome://tracing open.
type ChromeFile struct {
	Events []ChromeEvent `json:"traceEvents"`
	Other  struct {
		// Dropped tallies the spans that were too short to keep: strategies by name, and the rest by kind.
		Dropped map[string]Tally `json:"dropped,omitempty"`
	} `json:"otherData"`
}

// ChromeEvent is a span or a name. Each root of tracks is a process, and each track a thread. Times are in microseconds.
type ChromeEvent struct {
	Phase    string         `json:"ph"`
	Kind     Kind           `json:"cat,omitempty"`
	Name     string         `json:"name"`
	Process  int            `json:"pid"`
	Thread   int            `json:"tid"`
	Start    int64          `json:"ts"`
	Duration int64          `json:"dur"`
	Args     map[string]any `json:"args"`
}

// The phases of the format that are used.
const (
	completePhase = "X"
	metadataPhase = "M"
)

// Chrome writes the spans so far. Those that are still open end now, so the file is whole at any moment.
func (r *Recorder) Chrome() ([]byte, error) {
	file := ChromeFile{Events: []ChromeEvent{}}
	r.mutex.Lock()
	events := r.snapshot()
	shortest := r.shortest
	file.Other.Dropped = maps.Clone(r.dropped)
	r.mutex.Unlock()

	// Of two spans with the same times, a viewer takes the first for the outer one.
	slices.Reverse(events)
	slices.SortStableFunc(events, func(a, b Event) int { return cmp.Compare(a.Start, b.Start) })
	namedThreads := map[*Track]bool{}
	namedProcesses := map[*Track]bool{}
	for _, event := range events {
		track := event.Track
		if !namedProcesses[track.Root] {
			namedProcesses[track.Root] = true
			file.Events = append(file.Events, naming("process_name", track.Root, track.Root.Name+file.caveat(shortest)))
		}
		if !namedThreads[track] {
			namedThreads[track] = true
			file.Events = append(file.Events, naming("thread_name", track, track.Name))
		}
		file.Events = append(file.Events, event.chrome())
	}
	return json.Marshal(file)
}

// caveat follows each process's name, where a viewer shows it unasked.
func (f *ChromeFile) caveat(shortest time.Duration) string {
	count := 0
	for _, tally := range f.Other.Dropped {
		count += tally.Spans
	}
	if count == 0 {
		return ""
	}
	return fmt.Sprintf(" (the trace leaves out %d spans shorter than %v)", count, shortest)
}

func naming(what string, track *Track, name string) ChromeEvent {
	return ChromeEvent{Phase: metadataPhase, Name: what, Process: track.Root.Number, Thread: track.Number, Args: map[string]any{"name": name}}
}

func (e Event) chrome() ChromeEvent {
	args := map[string]any{}
	for _, detail := range e.Details {
		args[detail.Key] = jsonValue(detail.Value)
	}
	args["outcome"] = e.Outcome
	// Both ends are rounded the same way, so that spans still nest.
	start := e.Start.Microseconds()
	end := (e.Start + e.Duration).Microseconds()
	return ChromeEvent{
		Phase: completePhase, Kind: e.Kind, Name: e.Name, Process: e.Track.Root.Number, Thread: e.Track.Number,
		Start: start, Duration: end - start, Args: args,
	}
}

// jsonValue keeps numbers and truth values. The rest is text, as are NaN and the infinities, which JSON lacks.
func jsonValue(value slog.Value) any {
	switch value.Kind() {
	case slog.KindInt64, slog.KindUint64, slog.KindBool:
		return value.Any()
	case slog.KindFloat64:
		if x := value.Float64(); !math.IsNaN(x) && !math.IsInf(x, 0) {
			return x
		}
	}
	return shortened(value.String())
}
