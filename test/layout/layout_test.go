// Package layout holds each group of packages to its rule on imports.
package layout

import (
	"go/build"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	module = "hyperbarrier.dev/hyperbarrier/"
	root   = "../.."
)

// A rule lists what a group may import. Each entry stands for a package and all beneath it.
type rule struct {
	group string
	// ours are the project's packages outside the group.
	ours []string
	// libraries are other modules' packages.
	libraries []string
	// pure keeps out the parts of the standard library that reach the machine.
	pure bool
}

var (
	effects    = []string{"os", "net", "syscall", "math/rand", "crypto/rand"}
	apiTypes   = []string{"k8s.io/apimachinery", "k8s.io/api"}
	anyLibrary = []string{"github.com", "golang.org", "go.yaml.in", "k8s.io", "sigs.k8s.io"}
)

var rules = []rule{
	// The edit distance only words an error message, and normalisation only spells accents one way.
	{group: "internal/core", libraries: []string{"github.com/agnivade/levenshtein", "golang.org/x/text/unicode/norm"}, pure: true},
	{group: "internal/trace"},
	{group: "internal/startup"},
	{group: "internal/strategy", ours: []string{"internal/trace"}},
	{
		group:     "internal/solve",
		ours:      []string{"internal/core/poly", "internal/core/interval", "internal/core/expr", "internal/core/model", "internal/core/proof", "internal/strategy", "internal/trace"},
		libraries: []string{"golang.org/x/sys/cpu", "golang.org/x/text", "gonum.org/v1/gonum"},
	},
	{
		group:     "internal/search",
		ours:      []string{"api", "internal/core", "internal/solve", "internal/plan/task", "internal/explain/evidence", "internal/explain/undefined", "internal/strategy", "internal/trace"},
		libraries: []string{"gonum.org/v1/gonum"},
	},
	{group: "internal/plan", ours: []string{"api", "internal/core", "internal/explain/evidence", "internal/trace"}, libraries: apiTypes, pure: true},
	{
		group:     "internal/explain",
		ours:      []string{"api", "internal/core", "internal/plan", "internal/solve/numeric", "internal/search/simulate"},
		libraries: []string{"gonum.org/v1"},
	},
	{group: "internal/cluster", ours: []string{"api", "internal/core", "internal/plan/task", "internal/trace"}, libraries: []string{"k8s.io", "sigs.k8s.io"}},
	// The manager plans and checks. Every search runs in a pod.
	{group: "controllers", ours: []string{"api", "internal/core", "internal/plan", "internal/cluster"}, libraries: anyLibrary},
	{group: "internal/cli", ours: []string{"api", "controllers", "internal"}, libraries: anyLibrary},
}

func under(path string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool {
		return path == folder || strings.HasPrefix(path, folder+"/")
	})
}

func (r rule) allows(path string) bool {
	if own, isOurs := strings.CutPrefix(path, module); isOurs {
		return under(own, r.group) || under(own, r.ours...)
	}
	host, _, _ := strings.Cut(path, "/")
	if strings.Contains(host, ".") {
		return under(path, r.libraries...)
	}
	return !r.pure || !under(path, effects...)
}

// packages returns the project's packages by their folder, but for the tools and tests.
func packages(t *testing.T) map[string]*build.Package {
	t.Helper()
	found := map[string]*build.Package{}
	for _, top := range []string{"internal", "controllers"} {
		err := filepath.WalkDir(filepath.Join(root, top), func(path string, entry fs.DirEntry, err error) error {
			if err != nil || !entry.IsDir() {
				return err
			}
			if pkg, _ := build.ImportDir(path, 0); len(pkg.GoFiles) > 0 {
				found[strings.TrimPrefix(filepath.ToSlash(path), root+"/")] = pkg
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return found
}

func TestEachGroupImportsOnlyWhatItsRuleAllows(t *testing.T) {
	for folder, pkg := range packages(t) {
		at := slices.IndexFunc(rules, func(r rule) bool { return under(folder, r.group) })
		if at < 0 {
			t.Errorf("%s is in no group", folder)
			continue
		}
		for _, path := range pkg.Imports {
			if !rules[at].allows(path) {
				t.Errorf("%s imports %s, which the rule of %s does not allow", folder, path, rules[at].group)
			}
		}
	}
}

func TestEveryPackageHasTestsOfItsOwn(t *testing.T) {
	for folder, pkg := range packages(t) {
		if len(pkg.TestGoFiles)+len(pkg.XTestGoFiles) == 0 {
			t.Errorf("%s has none", folder)
		}
	}
}
