package automaton_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

func TestPublishedPatternsTranslateAndCheck(t *testing.T) {
	table, err := os.ReadFile(filepath.Join(os.Getenv("HYPERBARRIER_DATA"), "ltl", "patterns.tsv"))
	if err != nil {
		t.Skipf("SKIPPED: HYPERBARRIER_DATA must name a folder with ltl/patterns.tsv: %v", err)
	}
	ours, reference := 0, 0
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		fields := strings.Split(line, "\t")
		formula, err := model.Propositional(fields[1])
		if err != nil {
			t.Fatalf("%s: %v", fields[1], err)
		}
		a, err := automaton.Translate(t.Context(), formula.Body)
		if err == nil {
			err = automaton.Covers(t.Context(), a.WithFreshStart(), formula.Body)
		}
		if err == nil {
			a, err = a.StateBased(t.Context())
		}
		if err != nil {
			t.Errorf("%s: %v", fields[1], err)
			continue
		}
		states, _ := strconv.Atoi(fields[2])
		ours += a.States
		reference += states
	}
	if float64(ours) > 1.15*float64(reference) {
		t.Errorf("%d states are more than 1.15 times the table's %d", ours, reference)
	}
}
