package cli

import (
	"encoding/csv"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const balance = `apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata: {name: clean}
spec:
  system:
    dynamics: ["x' = x + 0.1*(sin(x) + u)"]
    inputs: u in {-1, 1}
    initial: x in [-0.8, 0.8]
  formula: forall p. exists q. x[q] == x[p] && G abs(x[q]) <= 1 && F G x[q] in [0.3, 0.7]
  search: {methods: [Reachability]}
`

func TestATabledWitnessShowsItsCoverAndNoInputs(t *testing.T) {
	for _, command := range [][]string{{"verify", "-"}, {"report", "-o", "-", "-"}} {
		_, out := run(t, balance, command...)
		for _, text := range []string{"from a table", "tubes from the starts and", "tracks: x[q]", "x[q] in [-0."} {
			if !strings.Contains(out, text) {
				t.Errorf("%s lacks %q", command[0], text)
			}
		}
		if strings.Contains(out, "u[q] = ") || strings.Contains(out, "pictures are missing") {
			t.Errorf("%s shows inputs that are not taken, or lacks a picture", command[0])
		}
	}
	expect(t, 0, "the cells</li>", balance, "report", "-o", "-", "-")
}

// The test reads the table as the manual says, and runs the plant itself.
func TestTheWrittenTableControlsThePlant(t *testing.T) {
	path := filepath.Join(t.TempDir(), "table.csv")
	proofPath := write(t, proofOf(t, balance))
	expect(t, 0, "which only hyperbarrier has checked", balance, "check", "--controller", path, "--smtlib", t.TempDir(), "-", proofPath)
	rows, err := csv.NewReader(strings.NewReader(read(t, path))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	number := func(row []string, column string) float64 {
		value, err := strconv.ParseFloat(row[slices.Index(rows[0], column)], 64)
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
	follow := func(kind, name string, x float64) float64 {
		k := slices.IndexFunc(rows, func(row []string) bool {
			return row[1] == kind && number(row, "min "+name) <= x && x < number(row, "max "+name)
		})
		if k < 0 {
			t.Fatalf("no %s has %g", kind, x)
		}
		for goesOn := true; goesOn; k++ {
			for range int(number(rows[k], "steps")) {
				x += 0.1 * (math.Sin(x) + number(rows[k], "u[q]"))
			}
			goesOn = rows[k][len(rows[k])-1] == "next row"
		}
		return x
	}
	for start := -0.8; start < 0.8; start += 0.013 {
		x := follow("start", "x[p]", start)
		for plan := range 200 {
			if x = follow("cell", "x[q]", x); math.Abs(x) > 1 || plan > 100 && math.Abs(x-0.5) > 0.2 {
				t.Fatalf("from %g it is at %g after %d plans", start, x, plan)
			}
		}
	}
}

func TestAProofWithNoTableGivesNoFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "table.csv")
	expect(t, 2, "the proof has no witness", clean, "check", "--controller", path, "-", write(t, proofOf(t, clean)))
	if exists(path) {
		t.Error("a file was written")
	}
}
