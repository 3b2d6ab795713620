package proof_test

import (
	"go/build"
	"runtime"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
)

func TestObligationsTakeMemoryInProportionToTheProof(t *testing.T) {
	const copies = 2000
	system := &model.System{States: []string{"x"}, Dynamics: make([]model.Piecewise, 1)}
	reach := model.And(slices.Repeat([]model.Set{model.Where(poly.Variable(0), model.Negative)}, copies)...)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	var err error
	for _, err = range proof.StaysIn(system, reach, model.Everything()).Obligations {
		continue
	}
	runtime.ReadMemStats(&after)
	if each := (after.TotalAlloc - before.TotalAlloc) / copies; err != nil || each > 30000 {
		t.Errorf("%d bytes for each conjunct, %v", each, err)
	}
}

func TestTrustedPackagesImportNeitherNumericsNorKubernetes(t *testing.T) {
	trusted := []string{"lang", "poly", "model", "automaton", "proof"}
	for _, name := range trusted {
		pkg, err := build.ImportDir("../"+name, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range pkg.Imports {
			own := strings.TrimPrefix(path, "hyperbarrier.dev/hyperbarrier/internal/")
			// The edit distance only words an error message, and normalisation only spells accents one way.
			if strings.Contains(path, ".") && !slices.Contains(trusted, own) && path != "github.com/agnivade/levenshtein" && path != "golang.org/x/text/unicode/norm" {
				t.Errorf("%s imports %s", name, path)
			}
		}
	}
}
