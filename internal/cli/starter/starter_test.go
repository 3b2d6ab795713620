package starter

import (
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/local"
	"hyperbarrier.dev/hyperbarrier/internal/cli/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
)

func TestEveryStarterVerifiesWithNoWarning(t *testing.T) {
	for _, kind := range Kinds() {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			text, _ := Manifest(kind)
			objects, err := manifest.Read([]string{"-"}, strings.NewReader(text))
			if err != nil || len(objects) != 1 || objects[0].Invalid != nil || objects[0].Name() != kind {
				t.Fatalf("got %+v and %v", objects, err)
			}
			hv := objects[0].Verification
			conclusion, counts := local.Verify(t.Context(), &hv.Spec, nil)
			status.Conclude(hv, conclusion, counts, hv.CreationTimestamp.Time)
			if hv.Status.Verdict != v1alpha1.Verified || len(hv.Status.Warnings) > 0 {
				t.Errorf("got %s: %s, with the warnings %q", hv.Status.Verdict, hv.Status.Message, hv.Status.Warnings)
			}
		})
	}
}

func TestOnlyTheListedKindsHaveAStarter(t *testing.T) {
	if want := []string{"conformance", "controller-synthesis", "noninterference", "observational-determinism", "opacity", "pendulum", "robustness", "state-space"}; !slices.Equal(Kinds(), want) {
		t.Errorf("got %q", Kinds())
	}
	for _, kind := range []string{"", "safety", "opacity.yaml", "../starter/opacity"} {
		if _, known := Manifest(kind); known {
			t.Errorf("%q has a starter", kind)
		}
	}
}
