package sdp

import (
	"strings"
	"testing"
)

// What is read is a valid problem, and a few steps on a small one do not crash.
func FuzzSDPA(f *testing.F) {
	f.Add("1\n1\n2\n1\n0 1 1 2 -1\n1 1 1 1 1\n1 1 2 2 1\n")
	f.Add("\"a comment\n2 = m\n3\n{2, -2, 1}\n1e0, -2.5\n0 1 1 2 -1\n1 2 1 1 1\n1 2 2 2 -1\n2 3 1 1 1e300\n")
	f.Fuzz(func(t *testing.T, text string) {
		p, err := ReadSDPA(strings.NewReader(text))
		if err != nil {
			if !strings.HasPrefix(err.Error(), "line ") {
				t.Fatalf("the error names no line: %v", err)
			}
			return
		}
		if err := p.validate(); err != nil {
			t.Fatal(err)
		}
		size := p.Linear + p.Free + len(p.Constraints)
		for _, n := range p.Blocks {
			size += n
		}
		if size < 100 {
			if _, err := Solve(t.Context(), p, Options{MaxIterations: 8}); err != nil {
				t.Fatal(err)
			}
		}
	})
}
