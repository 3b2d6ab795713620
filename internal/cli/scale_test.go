package cli

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/test/networks"
)

func TestNetworksAreProvedWithSparsePrograms(t *testing.T) {
	for name, text := range map[string]string{
		"indexed-ring-70": networks.IndexedRing(70), "star-12": networks.Star(12), "grid-16": networks.Grid(4), "chain-9": networks.Chain(9),
		"forgetting-12": networks.Forgetting(12), "opacity-10": networks.Opacity(10),
		"thermostats-14": networks.Thermostats(14), "generators-14": networks.Generators(14), "phases-6": networks.Phases(6),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			expect(t, 0, name+": Verified", text, "verify", "--timeout", "10m", "--without", "cover/tubes,cover/cells", "--proof-dir", folder, "-")
			expect(t, 0, "is valid", "", "check", write(t, text), filepath.Join(folder, name+".proof.json"))
		})
	}
	expect(t, 1, "Violated", strings.Replace(networks.Ring(20), "<= 1.2", "<= 0.99", 1), "verify", "--timeout", "10m", "-")
}

func TestAProofThatCheckCannotReadGetsANote(t *testing.T) {
	for _, c := range []struct {
		states, facts int
		wantsNote     bool
	}{{1, 1, false}, {1, 1 << 20, true}, {2000, 1 << 20, false}} {
		hv := &v1alpha1.HyperVerification{}
		hv.Spec.System.Dynamics = []string{fmt.Sprintf("x[i]' = x[i] for i in 1..%d", c.states)}
		hv.Spec.Formula = "forall p. G x[1][p] <= 1"
		var notes strings.Builder
		v := verifier{proofDir: t.TempDir()}
		err := v.writeProof(t.Context(), &notes, outcome{Object: manifest.Object{Verification: hv}, proof: &proof.Proof{Facts: make([]proof.Fact, c.facts)}})
		if err != nil || strings.Contains(notes.String(), "check will refuse") != c.wantsNote {
			t.Errorf("with %+v, got %q and %v", c, &notes, err)
		}
	}
}

func TestExportedProgramsCanBeSolvedAgain(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "programs")
	expect(t, 0, "Verified", networks.Ring(3), "verify", "--export-sdp", folder, "--export-dense", "-")
	for _, kind := range []string{"proof", "dense"} {
		paths, _ := filepath.Glob(filepath.Join(folder, "ring-3-*-"+kind+".dat-s"))
		if len(paths) == 0 {
			t.Fatalf("no %s program was written", kind)
		}
		expect(t, 0, "Optimal", "", "sdp", paths[0])
	}
	expect(t, 2, "not a directory", networks.Ring(3), "verify", "--export-sdp", write(t, ""), "-")
}
