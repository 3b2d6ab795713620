package local

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

func TestNoMoreTasksRunThanTheParallelismAllows(t *testing.T) {
	for _, parallelism := range []int{1, 2} {
		spec := load(t, "universal/room-robustness")
		spec.Search.Parallelism = int32(parallelism)
		running := map[string]bool{}
		most := 0
		conclusion, _ := Verify(t.Context(), spec, func(own plan.Task, result task.Result) {
			starts := result.Outcome == ""
			if running[own.Key] == starts {
				t.Errorf("%s started twice, or ended with no start", own.Title)
			}
			delete(running, own.Key)
			if starts {
				running[own.Key] = true
			}
			most = max(most, len(running))
		})
		if conclusion.Verdict != v1alpha1.Verified || most != parallelism {
			t.Errorf("got %s with %d tasks at once, want %d", conclusion.Verdict, most, parallelism)
		}
	}
}

func TestAVerificationThatIsCutShortIsInconclusive(t *testing.T) {
	ctx, cutShort := context.WithCancel(t.Context())
	cutShort()
	started := 0
	conclusion, _ := Verify(ctx, load(t, "universal/room-robustness"), func(plan.Task, task.Result) { started++ })
	if conclusion.Verdict != v1alpha1.Inconclusive || started > 0 {
		t.Errorf("got %s after %d searches", conclusion.Verdict, started)
	}
}

func TestASpecThatDoesNotCompileIsInvalid(t *testing.T) {
	spec := load(t, "universal/room-robustness")
	spec.Formula = "forall p. G <"
	if conclusion, _ := Verify(t.Context(), spec, nil); conclusion.Verdict != v1alpha1.Invalid || conclusion.Fault == nil {
		t.Errorf("got %s: %s", conclusion.Verdict, conclusion.Message)
	}
}

func TestThePlanAndEachTaskLeaveTheirOutcomeOnATrackOfTheirOwn(t *testing.T) {
	recorder := trace.NewRecorder()
	found := map[string]bool{}
	Verify(recorder.Attach(t.Context(), "room"), load(t, "universal/room-robustness"), func(own plan.Task, result task.Result) {
		found[own.Title] = result.Outcome == v1alpha1.OutcomeFound
	})
	outcomes := map[string]string{}
	for _, event := range recorder.Events() {
		if event.Kind == trace.Task || event.Name == "verify" {
			outcomes[event.Track.Name] = event.Outcome
		}
	}
	for title := range found {
		if found[title] && outcomes[title] != "Found" {
			t.Errorf("the track %q ends in %q", title, outcomes[title])
		}
	}
	if outcomes["plan"] != "Verified" || len(found) == 0 {
		t.Errorf("got %q", outcomes)
	}
}

// The clock of synctest is false, so this is exact and takes no time.
func TestWorkThatIgnoresItsDeadlineIsLeftAfterTheGrace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const timeout = time.Minute
		began := time.Now()
		ctx, cancel := context.WithTimeout(t.Context(), timeout)
		defer cancel()
		waiting, stop := Graceful(ctx)
		defer stop()
		late := func() (int, error) {
			<-ctx.Done()
			return 7, nil
		}
		if value, err := Await(waiting, late); value != 7 || err != nil {
			t.Errorf("within the grace, got %d and %v", value, err)
		}
		stuck := func() (int, error) {
			<-t.Context().Done()
			return 7, nil
		}
		if value, err := Await(waiting, stuck); value != 0 || !errors.Is(err, context.Canceled) || time.Since(began) != timeout+grace {
			t.Errorf("got %d and %v after %v", value, err, time.Since(began))
		}
	})
}
