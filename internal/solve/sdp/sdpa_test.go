package sdp

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

// The program minimises x + 4y where xy >= 1, so its optimum is 4.
const (
	header  = "2\n1\n2\n1 4\n"
	entries = "0 1 1 2 -1\n1 1 1 1 1\n2 1 2 2 1\n"
)

func sample(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name+".dat-s"))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func inUTF16(t *testing.T, order unicode.Endianness, mark unicode.BOMPolicy) string {
	t.Helper()
	text, err := unicode.UTF16(order, mark).NewEncoder().String(header + entries)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func solveText(t *testing.T, text string) (Status, float64) {
	t.Helper()
	problem, err := ReadSDPA(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	solution, err := Solve(t.Context(), problem, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return solution.SDPA()
}

func TestEachSpellingOfAFileHasTheSameOptimum(t *testing.T) {
	for name, text := range map[string]string{
		"a byte-order mark":       sample(t, "header-bom"),
		"a mark before a comment": "\uFEFF* a comment\n" + header + entries,
		"UTF-16, little-endian":   inUTF16(t, unicode.LittleEndian, unicode.UseBOM),
		"UTF-16, big-endian":      inUTF16(t, unicode.BigEndian, unicode.UseBOM),
		"a comment in Latin-1":    "\"caf\xE9\n" + header + entries,
		"Windows":                 strings.ReplaceAll(header+entries, "\n", "\r\n") + "\x1A",
		"lone carriage returns":   strings.ReplaceAll(header+entries, "\n", "\r"),
		"fixed spaces":            strings.ReplaceAll(header+entries, " ", "\u00A0"),
		"glued remarks":           sample(t, "header-glued-remark"),
		"remarks on the lists":    "2vars\n1#block\n2*order 2\n1 4e0*costs\n" + entries,
		"numbers in remarks":      "2 = m\n1 = 1 block\n(2) = 2 by 2\n{1, 4} = 2 costs\n" + entries,
		"remarks on entries":      header + "% F0\n0 1 1 2 -1\"F0\n# F1\n1 1 1 1 1 * F1\n2 1 2 2 1\n",
		"a list on two lines":     "2\n1\n2\n1\n4\n" + entries,
		"Fortran's exponents":     "2\n1\n2\n1.0D+00 0.4d1\n" + entries,
		"the lower triangle":      header + "0 1 2 1 -1\n1 1 1 1 1\n2 1 2 2 1\n",
	} {
		t.Run(name, func(t *testing.T) {
			if status, objective := solveText(t, text); status != Optimal || math.Abs(objective-4) > 1e-6 {
				t.Errorf("got %s at %g, want 4", status, objective)
			}
		})
	}
}

func TestARefusalNamesTheLineAndTheCause(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"both triangles", sample(t, "repeat-both-triangles"), "line 7: entry (2, 1) of matrix 0, block 1 repeats (1, 2) of line 6"},
		{"the same line", sample(t, "repeat-same-line"), "line 7: entry (1, 1) of matrix 0, block 1 repeats line 6"},
		{"a distant repeat with another value", header + entries + "1 1 1 1 2\n", "line 8: entry (1, 1) of matrix 1, block 1 repeats line 6"},
		{"dense", sample(t, "dense-format"), "line 6: the matrices are in SDPA's dense format"},
		{"dense without braces", header + "0 -1\n-1 0\n1 0\n0 0\n0 0\n0 1\n", "line 5: the matrices are in SDPA's dense format"},
		{"dense with a diagonal block", "1\n2\n2 -1\n1\n{ {0,1}, {1,1} } {2}\n{ {1,0},\n{0,1} } {1}\n", "dense format"},
		{"sparse, with as many numbers", "1\n2\n2 -1\n1\n0 1 1 1 1\n1 3 1 1 1\n", "line 6: the block number is 3"},
		{"too many costs", "2\n1\n2\n1,5 4\n" + entries, "line 4: there are more coefficients of the objective than the 2"},
		{"too few costs", "2\n1\n2\n1\n" + entries, "line 5: the coefficients of the objective, from line 4 on, end in the middle"},
		{"too many blocks", "2\n1\n2 3\n1 4\n" + entries, "line 3: there are more block sizes than the 1"},
		{"a product is no remark", "2\n1\n2\n1 2*2\n" + entries, `line 4: a coefficient of the objective is "2*2"`},
		{"nor is one in an entry", header + "0 1 1 2 2*pi\n", `line 5: the value is "2*pi"`},
		{"a fraction of a count", "2.5\n", `line 1: the number of constraints is "2.5"`},
		{"a word", "x\n", `line 1: the number of constraints is "x"`},
		{"no such matrix", header + "3 1 1 1 1\n", "line 5: the matrix number is 3, outside 0 to 2"},
		{"not a number", header + "\r\n1 1 1 1 NaN\n", `line 6: the value is "NaN"`},
		{"UTF-16 without a mark", inUTF16(t, unicode.LittleEndian, unicode.IgnoreBOM), "save it as UTF-8"},
		{"gzip", "\x1F\x8B\x08\x00", "gunzip"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if _, err := ReadSDPA(strings.NewReader(c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %s", err, c.want)
			}
		})
	}
}

func TestEmptyAndDependentMatrices(t *testing.T) {
	withThird := func(cost, matrix string) string { return "3\n1\n2\n1 4 " + cost + "\n" + entries + matrix }
	const sum = "3 1 1 1 0.1\n3 1 2 2 0.3\n" // at a fair cost of 1.3
	for _, c := range []struct {
		name, text string
		want       Status
	}{
		{"an empty matrix with a cost", sample(t, "empty-matrix-psd"), DualInfeasible},
		{"with a negative cost", withThird("-1000", ""), DualInfeasible},
		{"with a small cost", withThird("0.001", ""), DualInfeasible},
		{"with no cost", withThird("0", ""), Optimal},
		{"a matrix of zeros", withThird("1", "3 1 1 2 0\n"), DualInfeasible},
		{"beside a diagonal block", "2\n1\n-1\n1 1\n1 1 1 1 1\n", DualInfeasible},
		{"no entry at all", "1\n1\n2\n1\n", DualInfeasible},
		{"one matrix at two costs", withThird("2", "3 1 1 1 1\n"), DualInfeasible},
		{"a sum at another cost", withThird("1.31", sum), DualInfeasible},
		{"a sum at its fair cost", withThird("1.3", sum), Optimal},
		{"a block that no variable reaches", "1\n2\n2 2\n1\n0 2 1 1 1\n1 1 1 1 1\n", PrimalInfeasible},
		{"the equation 0 = 1", "2\n2\n2 -2\n1 4\n" + entries + "0 2 1 1 1\n0 2 2 2 -1\n", PrimalInfeasible},
		{"the equations x = 1 and x = 2", "2\n2\n2 -4\n1 4\n" + entries +
			"0 2 1 1 1\n0 2 2 2 -1\n0 2 3 3 2\n0 2 4 4 -2\n1 2 1 1 1\n1 2 2 2 -1\n1 2 3 3 1\n1 2 4 4 -1\n", PrimalInfeasible},
	} {
		t.Run(c.name, func(t *testing.T) {
			if status, _ := solveText(t, c.text); status != c.want {
				t.Errorf("got %s, want %s", status, c.want)
			}
		})
	}
}
