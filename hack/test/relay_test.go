package main

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/test/need"
)

// sample runs some tests of testdata/sample as make test would.
func sample(t *testing.T, tests, permission string) (printed string, skipped skips, passed bool) {
	t.Helper()
	command := exec.Command("go", "test", "-json", "-vet=off", "-run", tests, "./testdata/sample")
	command.Env = append(os.Environ(), need.MaySkip+"="+permission, "GOFLAGS=") // no -count, which would turn the cache off
	events, failure := command.Output()
	var out strings.Builder
	skipped, err := relay(bytes.NewReader(events), &out)
	if err != nil {
		t.Fatal(err)
	}
	skipped.print(&out)
	return out.String(), skipped, failure == nil
}

func TestASkipIsListedWithItsRemedyOnACachedRunToo(t *testing.T) {
	for _, result := range []string{"ok  \t", "(cached)"} {
		printed, skipped, passed := sample(t, "Passes|Program", "yes")
		for _, want := range []string{result, "SKIPPED: absent-solver is missing: install it on PATH, as by apt-get install absent-solver", "sample: TestNeedsAProgram"} {
			if !strings.Contains(printed, want) {
				t.Errorf("no %q in\n%s", want, printed)
			}
		}
		if !passed || strings.Contains(printed, "chatter") {
			t.Errorf("the run should pass, and hide the log of a test that passes:\n%s", printed)
		}
		if skipped.refuse() == nil {
			t.Error("a strict run would take this skip")
		}
	}
	if printed, _, _ := sample(t, "Passes|Program", t.TempDir()); strings.Contains(printed, "(cached)") {
		t.Errorf("a later run did not look for the program again:\n%s", printed)
	}
}

func TestAMissingPartFailsUnlessSkippingIsAllowed(t *testing.T) {
	printed, _, passed := sample(t, "Program", "")
	if passed || !strings.Contains(printed, "absent-solver is missing") || !strings.Contains(printed, "--- FAIL: TestNeedsAProgram") {
		t.Errorf("got\n%s", printed)
	}
}

func TestAStrictRunMayLackOnlyThePublishedData(t *testing.T) {
	printed, skipped, passed := sample(t, "Data", "")
	if !passed || skipped.refuse() != nil || !strings.Contains(printed, "SKIPPED: HYPERBARRIER_DATA") {
		t.Errorf("got\n%s", printed)
	}
}

func TestTheOutputOfATestThatNeverEndsIsShown(t *testing.T) {
	printed, _, passed := sample(t, "Exits", "")
	if passed || !strings.Contains(printed, "last words") {
		t.Errorf("got\n%s", printed)
	}
}
