package trace

import (
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// The tests that sleep do so on the false clock of synctest, which is exact and takes no time.

func outline(events []Event) (lines []string) {
	for _, e := range events {
		lines = append(lines, fmt.Sprintf("%s %v+%v %s", e.Name, e.Start, e.Duration, e.Outcome))
	}
	return lines
}

func chrome(t *testing.T, r *Recorder) (file ChromeFile) {
	t.Helper()
	document, err := r.Chrome()
	if err := errors.Join(err, json.Unmarshal(document, &file)); err != nil {
		t.Fatal(err)
	}
	return file
}

func TestWithoutARecorderASpanCostsNothing(t *testing.T) {
	ctx := t.Context()
	allocations := testing.AllocsPerRun(10, func() {
		span := Start(NewTrack(ctx, "track"), Task, "task", slog.Int("size", 1))
		span.Add(slog.Int("more", 2))
		span.End(nil)
	})
	if allocations > 0 {
		t.Errorf("a span took %v allocations", allocations)
	}
}

func TestSpansNestEvenIfOneIsNeverEnded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := NewRecorder()
		ctx := r.Attach(t.Context(), "plant")
		Start(ctx, Task, "open")
		outer := Start(ctx, Strategy, "outer")
		time.Sleep(time.Second)
		Start(ctx, Program, "failed").End(errors.New("infeasible"))
		abandoned := Start(ctx, Program, "abandoned")
		time.Sleep(time.Second)
		outer.End(nil)
		time.Sleep(time.Second)
		abandoned.End(nil)
		outer.EndAs("again")
		want := []string{"failed 1s+0s infeasible", "abandoned 1s+1s unfinished", "outer 0s+2s ok", "open 0s+3s unfinished"}
		if got := outline(r.Events()); !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}

func TestAChromeFileNamesItsTracksAndHoldsAnyDetail(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := NewRecorder()
		r.Attach(t.Context(), "idle")
		ctx := NewTrack(r.Attach(t.Context(), "plant"), "search")
		time.Sleep(time.Millisecond)
		Start(ctx, Task, "outer")
		inner := Start(ctx, Program, "inner", slog.Int("rows", 3))
		inner.Add(slog.Float64("gap", math.NaN()), slog.Any("channel", (chan int)(nil)))
		time.Sleep(2 * time.Millisecond)
		inner.End(nil)
		var got []string
		for _, e := range chrome(t, r).Events {
			got = append(got, fmt.Sprint(e))
		}
		want := []string{
			"{M  process_name 2 2 0 0 map[name:plant]}",
			"{M  thread_name 2 3 0 0 map[name:search]}",
			"{X task outer 2 3 1000 2000 map[outcome:unfinished]}",
			"{X program inner 2 3 1000 2000 map[channel:<nil> gap:NaN outcome:ok rows:3]}",
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}

func TestALongRunKeepsItsLongestSpansAndTalliesTheRest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const rounds, longEvery = 1000, 100
		r := NewRecorder()
		r.capacity = 50
		ctx := r.Attach(t.Context(), "plant")
		for round := range rounds {
			span := Start(ctx, Strategy, "fact/quick")
			Start(ctx, Check, fmt.Sprint("fact ", round)).End(nil)
			time.Sleep(time.Millisecond)
			if round%longEvery == 0 {
				time.Sleep(time.Second)
			}
			span.End(nil)
			if len(r.events) > r.capacity {
				t.Fatalf("%d spans are held", len(r.events))
			}
		}
		const long = rounds / longEvery
		file := chrome(t, r)
		dropped := file.Other.Dropped
		if len(r.Events()) != long || len(dropped) != 2 || dropped["fact/quick"].Spans != rounds-long || dropped["check"].Spans != rounds {
			t.Errorf("kept %q, and dropped %v", outline(r.Events()), dropped)
		}
		if name := fmt.Sprint(file.Events[0].Args["name"]); !strings.Contains(name, "leaves out 1990 spans shorter than 1.000001ms") {
			t.Errorf("the process is named %q", name)
		}
	})
}

func TestTracksRecordSideBySide(t *testing.T) {
	const tracks, spans = 8, 200
	r := NewRecorder()
	ctx := r.Attach(t.Context(), "plant")
	var all sync.WaitGroup
	for range tracks {
		all.Go(func() {
			own := NewTrack(ctx, "search")
			for range spans {
				Start(own, Check, "fact").End(nil)
			}
		})
	}
	chrome(t, r)
	all.Wait()
	succeeded := map[int]int{}
	for _, event := range r.Events() {
		if event.Outcome == Succeeded {
			succeeded[event.Track.Number]++
		}
	}
	for number := 2; number < 2+tracks; number++ {
		if succeeded[number] != spans {
			t.Errorf("track %d has %d spans", number, succeeded[number])
		}
	}
}

func TestALogSaysWhatIsRunningBeforeItEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		log := NewLog(&out)
		ctx := log.Attach(t.Context(), "pod")
		task := Start(ctx, Task, "Pairs")
		Start(ctx, Check, "short").End(nil)
		Start(ctx, Strategy, "rank/zero").EndAs("no\nresult: rank")
		program := Start(ctx, Program, "semidefinite", slog.Int("rows", 9000))
		time.Sleep(250 * time.Millisecond)
		program.End(nil)
		log.Close()
		task.End(nil)
		want := `[   0.000] strategy rank/zero: no\nresult: rank, in 0.000 s
[   0.100] task Pairs: running
[   0.100] program semidefinite rows=9000: running
[   0.250] program semidefinite rows=9000: ok, in 0.250 s
`
		if out.String() != want {
			t.Errorf("got\n%swant\n%s", &out, want)
		}
	})
}

func TestALogStaysSmallAndNeverFallsSilent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		log := NewLog(&out)
		ctx := log.Attach(t.Context(), "pod")
		long := strings.Repeat("x", 100_000)
		for range 3600 {
			span := Start(ctx, Strategy, long)
			time.Sleep(time.Second)
			span.EndAs(long)
		}
		Start(ctx, Program, "the last")
		time.Sleep(5 * time.Minute)
		log.Close()
		if out.Len() > 12*allowance || !strings.HasSuffix(out.String(), "program the last: running\n") {
			t.Errorf("an hour took %d bytes, and ends in %q", out.Len(), out.String()[out.Len()-100:])
		}
	})
}
