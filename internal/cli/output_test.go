package cli

import (
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

func TestLongEvidenceIsCutShortOnlyOnATerminal(t *testing.T) {
	long := strings.Repeat("x[p] <= 1.25 && ", 50) + "true"
	printed := func(columns int, set string) string {
		var out strings.Builder
		printEvidence(screen{Writer: &out, columns: columns}, v1alpha1.Evidence{Witnesses: []v1alpha1.Witness{{Trace: "q", Keeps: set}}}, nil)
		return out.String()
	}
	if got := printed(0, long); !strings.Contains(got, long) {
		t.Errorf("a pipe got %q", got)
	}
	if got := printed(14, "x[p] <= 1.25"); !strings.HasSuffix(got, "keeps: x[p] <= 1.25\n") {
		t.Errorf("a short set became %q", got)
	}
	const want = "keeps: x[p] <= 1.25 && x[p] <= 1.25 && x[p] <= ... (the rest is in -o yaml)\n"
	if got := printed(14, long); !strings.HasSuffix(got, want) {
		t.Errorf("a terminal got %q", got)
	}
}
