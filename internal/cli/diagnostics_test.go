package cli

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/solverpod"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
	"hyperbarrier.dev/hyperbarrier/test/networks"
)

// traced returns the names in a trace file, by the kind of span, or by what a name is of.
func traced(t *testing.T, path string) map[string][]string {
	t.Helper()
	var file trace.ChromeFile
	if err := json.Unmarshal([]byte(read(t, path)), &file); err != nil {
		t.Fatal(err)
	}
	names := map[string][]string{}
	for _, event := range file.Events {
		if event.Kind == "" {
			names[event.Name] = append(names[event.Name], event.Args["name"].(string))
		} else {
			names[string(event.Kind)] = append(names[string(event.Kind)], event.Name)
		}
	}
	return names
}

func TestATraceHasATrackForEachPlanAndEachTask(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "trace.json")
	expect(t, 0, "2 of 2 as expected", clean+"---\n"+small, "verify", "--trace", path, "-")
	names := traced(t, path)
	tracks := slices.Sorted(slices.Values(names["thread_name"]))
	want := slices.Sorted(slices.Values(append(names["task"], "plan", "plan")))
	if !slices.Equal(names["process_name"], []string{"clean", "small"}) || len(names["task"]) < 2 || !slices.Equal(tracks, want) {
		t.Errorf("got %q", names)
	}
	expect(t, 3, "Inconclusive", clean, "verify", "--timeout", "1ns", "--trace", path, "-")
	if names := traced(t, path); !slices.Contains(names["plan"], "verify") {
		t.Errorf("after a time-out, got %q", names)
	}
	expect(t, 2, "is a directory", edited("<= 10", "<= 9"), "verify", "--trace", t.TempDir(), "-")
}

// interrupter interrupts a command as soon as it prints.
type interrupter struct{ interrupt context.CancelFunc }

func (i interrupter) Write(text []byte) (int, error) {
	i.interrupt()
	return len(text), nil
}

func TestATraceAndAProfileAreWholeAfterAnInterrupt(t *testing.T) {
	folder := t.TempDir()
	ctx, interrupt := context.WithCancel(t.Context())
	args := []string{"verify", "--progress", "plain", "--trace", folder + "/trace.json", "--cpu-profile", folder + "/cpu.pprof", "-"}
	if code := Run(ctx, args, strings.NewReader(networks.Ring(5)), io.Discard, interrupter{interrupt}); code != 130 {
		t.Errorf("got %d", code)
	}
	if names := traced(t, folder+"/trace.json"); len(names["task"]) == 0 {
		t.Errorf("got %q", names)
	}
	unpacked, err := gzip.NewReader(strings.NewReader(read(t, folder+"/cpu.pprof")))
	if err != nil {
		t.Fatal(err)
	}
	if profile, err := io.ReadAll(unpacked); err != nil || !bytes.Contains(profile, []byte("nanoseconds")) {
		t.Errorf("the profile is not whole: %v", err)
	}
	if files, _ := os.ReadDir(folder); len(files) != 2 {
		t.Errorf("the folder holds %v", files)
	}
}

func TestAStrategyThatIsSwitchedOffDoesNotRun(t *testing.T) {
	path := filepath.Join(t.TempDir(), "trace.json")
	expect(t, 0, "Verified", clean, "verify", "--trace", path, "-")
	ran := traced(t, path)["strategy"]
	unknown := func(name string) bool { return !slices.Contains(search.Strategies(), name) }
	if len(ran) == 0 || slices.ContainsFunc(ran, unknown) {
		t.Fatalf("%q ran, and the strategies are %q", ran, search.Strategies())
	}
	expect(t, 3, "Inconclusive", clean, "verify", "--trace", path, "--without", strings.Join(search.Strategies(), ", "), "-")
	if still := traced(t, path)["strategy"]; len(still) > 0 {
		t.Errorf("%q still ran", still)
	}
	expect(t, 2, `did you mean "`+ran[0]+`"?`, clean, "verify", "--without", ran[0]+"x", "-")
	expect(t, 2, strings.Join(search.Strategies(), "\n  "), clean, "verify", "--without", "magic", "-")
}

func receive(t *testing.T, message, log string) task.Result {
	t.Helper()
	result, err := solverpod.Receive(message, func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(log)), nil })
	if err != nil {
		t.Fatalf("%v, from\n%.2000s", err, log)
	}
	return result
}

func TestASolverPodLogsItsSpansBeforeItsResult(t *testing.T) {
	objects, err := manifest.Read([]string{"../../config/samples/room-barrier.yaml"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	spec, _ := json.Marshal(objects[0].Search.Spec)
	messagePath := write(t, "")
	code, log := run(t, "", "solve", "--termination-log", messagePath, write(t, string(spec)))
	if code != 0 || !strings.Contains(log, "] strategy invariant/") || !strings.Contains(log, ": Found, in ") {
		t.Errorf("got %d and\n%s", code, log)
	}
	if result := receive(t, read(t, messagePath), log); result.Outcome != v1alpha1.OutcomeFound {
		t.Errorf("got %+v", result)
	}
}

func TestAPanicIsShownWithItsStackAndHarmsNoResult(t *testing.T) {
	// The text is too long for a termination message, and has lines that look like those of a result.
	result := task.Result{
		Outcome: v1alpha1.OutcomeFailed,
		Message: "Internal error:\nresult: AAAA" + strings.Repeat("long", 50_000),
		Stack:   "result: AAAA\nrank.go:12\n" + read(t, "../../go.sum"),
	}
	var log strings.Builder
	logEnd(&log, result)
	message, err := solverpod.Send(result, &log)
	if err != nil || !strings.Contains(log.String(), "\nresult: ") || !strings.Contains(log.String(), "\n  rank.go:12\n") {
		t.Fatalf("got %v and\n%.200s", err, &log)
	}
	if got := receive(t, string(message), log.String()); got.Stack != result.Stack {
		t.Error("the stack did not arrive")
	}

	var errOut strings.Builder
	startProgress(newScreen(&errOut), "plant", progressNone).observe(plan.Task{Title: "a rank"}, result)
	if !strings.HasPrefix(errOut.String(), "plant: a rank: a search panicked") || !strings.Contains(errOut.String(), "\n  rank.go:12\n") {
		t.Errorf("got %.200s", &errOut)
	}
}
