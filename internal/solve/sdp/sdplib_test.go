package sdp

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

func TestSDPLIB(t *testing.T) {
	folder := filepath.Join(os.Getenv("HYPERBARRIER_DATA"), "sdplib")
	table, err := os.ReadFile(filepath.Join(folder, "optimal.tsv"))
	if err != nil {
		t.Skipf("SKIPPED: HYPERBARRIER_DATA must name a folder with sdplib/optimal.tsv: %v", err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		fields := strings.Split(line, "\t")
		t.Run(fields[0], func(t *testing.T) {
			matchPublished(t, filepath.Join(folder, fields[0]+".dat-s"), fields[3])
		})
	}
}

func matchPublished(t *testing.T, path, published string) {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	problem, err := ReadSDPA(file)
	if err != nil {
		t.Fatal(err)
	}
	solution, err := Solve(t.Context(), problem, Options{})
	if err != nil {
		t.Fatal(err)
	}
	status, objective := solution.SDPA()
	t.Logf("%s %.9g (published %s) %+v", status, objective, published, solution.Progress)
	if strings.HasSuffix(published, "infeasible") {
		if !strings.EqualFold(string(status), strings.ReplaceAll(published, " ", "")) {
			t.Errorf("status %s, want %s", status, published)
		}
		return
	}
	want, _ := strconv.ParseFloat(published, 64)
	mantissa, power, _ := strings.Cut(published, "e")
	exponent, _ := strconv.Atoi(power)
	lastDigit := math.Pow10(exponent - (len(mantissa) - strings.Index(mantissa, ".") - 1))
	if status != Optimal && status != NearOptimal || math.Abs(objective-want) > max(lastDigit, 2e-6*math.Abs(want)) {
		t.Errorf("got %s %.9g, want %s", status, objective, published)
	}
}
