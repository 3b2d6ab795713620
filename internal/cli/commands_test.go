package cli

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"sigs.k8s.io/yaml"

	"hyperbarrier.dev/hyperbarrier/internal/cli/starter"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/test/need"
)

func TestInitPrintsTheStarterOfAKind(t *testing.T) {
	for _, kind := range starter.Kinds() {
		text, _ := starter.Manifest(kind)
		expect(t, 0, text, "", "init", kind)
	}
	expect(t, 0, "name: observational-determinism", "", "init", "observational", "determinism")
	expect(t, 2, "conformance, controller-synthesis, noninterference, observational-determinism, opacity, pendulum, robustness, state-space", "", "init", "safety")
}

func TestSimulatedRunsFollowTheDynamicsAndTheSeed(t *testing.T) {
	args := []string{"simulate", "-", "-o", "csv", "--runs", "3", "--steps", "30"}
	_, out := run(t, clean, args...)
	rows, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	if err != nil || len(rows) != 91 || strings.Join(rows[0], " ") != "run step x w" {
		t.Fatalf("got %v and\n%s", err, out)
	}
	next := 0.0
	for _, row := range rows[1:] {
		x, _ := strconv.ParseFloat(row[2], 64)
		w, _ := strconv.ParseFloat(row[3], 64)
		if start := row[1] == "0"; start && (x < 0 || x > 1) || !start && math.Abs(x-next) > 1e-9 || w < 0 || w > 5 {
			t.Errorf("%v does not follow, with %v due", row, next)
		}
		next = 0.5*x - 0.001*x*x + w
	}
	_, again := run(t, clean, args...)
	if _, other := run(t, clean, append(args, "--seed", "2")...); again != out || other == out {
		t.Error("the runs should depend on the seed alone")
	}
	expect(t, 0, "Run 1 leaves the domain at step 1", edited("+ w", "+ w + 3", "initial:", "domain:"), "simulate", "-")
	expect(t, 0, "grown out of range", edited("a*x - 0.001", "9 + 9"), "simulate", "-")
	expect(t, 2, "found no point of the initial set", edited("0 <= x <= 1", "x^2 < -1"), "simulate", "-")
	expect(t, 2, "at least 1", clean, "simulate", "-", "--steps", "0")
}

func TestASuiteEndsInASummaryAndAJUnitFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "results.xml")
	suite := clean + "---\n" + edited("clean", "broken", "<= 10", "<= 9") + "---\n" + edited("clean", "wrong", "G low", "G <")
	_, out := run(t, suite, "verify", "--junit", path, "-", "absent.yaml")
	for _, line := range []string{"clean    Verified   yes", "broken   Violated   NO", "wrong    Invalid    NO", "1 of 3 as expected."} {
		if !strings.Contains(out, "\n"+line) {
			t.Errorf("no line %q in\n%s", line, out)
		}
	}
	var file struct {
		Suite junitSuite `xml:"testsuite"`
	}
	if err := xml.Unmarshal([]byte(read(t, path)), &file); err != nil {
		t.Fatal(err)
	}
	if s := file.Suite; s.Tests != 4 || s.Failures != 1 || s.Errors != 2 || !strings.Contains(s.Cases[1].Failure.Text, "Counterexample") || s.Cases[0].Failure != nil {
		t.Errorf("got %+v", s)
	}
}

func TestProgressIsOneLineOnATerminalAndPlainElsewhere(t *testing.T) {
	expect(t, 0, "s] clean: runs stay in the domain: Found\n", clean, "verify", "--progress", "plain", "-")
	var out strings.Builder
	p := &progress{screen: screen{Writer: &out, columns: 60}, name: "plant", style: progressAuto, began: time.Now()}
	p.observe(plan.Task{Key: "a", Title: strings.Repeat("long ", 30)}, task.Result{})
	p.redraw(0)
	p.end()
	if lines := strings.Split(out.String(), eraseLine); p.redraw(1) || len(lines) != 3 || len(lines[1]) != 59 || !strings.Contains(lines[1], "1 running, 0 done  long") {
		t.Errorf("got %q", lines)
	}
}

func TestColourNeedsATerminalAndNoNOCOLOR(t *testing.T) {
	terminal, err := os.OpenFile("/dev/ptmx", os.O_RDWR, 0)
	if err != nil {
		need.Missing(t, "a terminal", "run the tests where /dev/ptmx opens")
	}
	defer terminal.Close()
	t.Setenv("TERM", "xterm")
	for value, want := range map[string]string{"": "\x1b[1;32mVerified\x1b[0m", "1": "Verified"} {
		t.Setenv("NO_COLOR", value)
		if paint(newScreen(terminal), "Verified") != want || paint(newScreen(&strings.Builder{}), "Verified") != "Verified" {
			t.Errorf("with NO_COLOR=%s a terminal should get %q, and a pipe no colour", value, want)
		}
	}
}

func TestHelpVersionAndCompletion(t *testing.T) {
	for _, command := range newRoot().Commands() {
		if command.Name() != "solve" {
			expect(t, 0, "Examples:", "", command.Name(), "--help")
		}
	}
	expect(t, 0, "proof format 1", "", "version")
	expect(t, 0, "__start_hyperbarrier", "", "completion", "bash")
	expect(t, 0, "opacity\n", "", "__complete", "init", "op")
	expect(t, 0, "yaml\n", "", "__complete", "verify", "-o", "")
	expect(t, 2, "usage: hyperbarrier simulate MANIFEST", "", "simulate")
}

func TestTheSchemaTakesTheSamplesAndNoMistake(t *testing.T) {
	_, text := run(t, "", "schema")
	document, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	compiler := jsonschema.NewCompiler()
	if err := errors.Join(err, compiler.AddResource("schema.json", document)); err != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("schema.json")
	validate := func(manifest string) error {
		converted, _ := yaml.YAMLToJSON([]byte(manifest))
		instance, err := jsonschema.UnmarshalJSON(bytes.NewReader(converted))
		return errors.Join(err, schema.Validate(instance))
	}
	samples, _ := filepath.Glob("../../config/samples/*-*.yaml")
	starters, _ := filepath.Glob("starter/*.yaml")
	for _, path := range append(samples, starters...) {
		if err := validate(read(t, path)); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	for _, mistake := range []string{edited("initial:", "initil:"), edited("- a = 0.5", "a: 0.5"), edited("  formula:", "  expect: Maybe\n  formula:"), edited("HyperVerification", "BarrierSearch")} {
		if validate(mistake) == nil {
			t.Errorf("the schema takes\n%s", mistake)
		}
	}
}
