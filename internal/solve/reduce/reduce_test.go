package reduce

import (
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
)

func system(t *testing.T, text string) *System {
	t.Helper()
	return New(LowDegree).With(cubes.Parse(t, text)...)
}

func TestEqualitiesDefineTheirLastVariable(t *testing.T) {
	for _, c := range []struct {
		name, cube, last string
		free             []poly.Var
	}{
		{"a chain", "v2 - v1 - 1 == 0; v1 - 2*v0 == 0; v2 > 0", "2*v0 + 1", []poly.Var{0}},
		{"the last that is linear", "v1^2 - v0 == 0; v0 + v2 > 0", "v1^2 + v2", []poly.Var{1, 2}},
		{"one that another makes solvable", "v1*v2 - 6 == 0; v1 - 2 == 0; v2 + v0 > 0", "v0 + 3", []poly.Var{0}},
		{"a circle stays", "v0^2 + v1^2 - 1 == 0; v1 > 0", "v1", []poly.Var{0, 1, 2}},
		{"too high a degree", "v1 - v0^3 == 0; v1^3 > 0", "v1^3", []poly.Var{0, 1, 2}},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := system(t, c.cube)
			last := len(s.G) - 1
			if want := cubes.Poly(t, c.last); !s.G[last].Equal(want) || !s.Substitute(s.Cube[last].Oriented()).Equal(want) {
				t.Errorf("the last constraint became %v, want %v", s.G[last], want)
			}
			if free := s.Free([]poly.Var{0, 1, 2}); !slices.Equal(free, c.free) {
				t.Errorf("%v are free, want %v", free, c.free)
			}
		})
	}
}

func TestTheCallersLimitDecidesWhatIsSubstituted(t *testing.T) {
	s := New(func(poly.Poly, proof.Change) bool { return true }).With(cubes.Parse(t, "v1^3 > 0; v1 - v0^3 == 0")...)
	if !s.G[0].Equal(cubes.Poly(t, "v0^9")) {
		t.Errorf("got %v", s.G[0])
	}
}

func TestTwoBranchesOfASystemDoNotDisturbEachOther(t *testing.T) {
	root := system(t, "v2 - v1 == 0; v2 > 0")
	one, two := root.With(cubes.Parse(t, "v1 - 1 == 0")...), root.With(cubes.Parse(t, "v1 + 2 == 0")...)
	if got := fmt.Sprint(root.G[1], one.G[1], two.G[1], one.Changes[1].Value); got != "v1 1 -2 1" {
		t.Errorf("got %s", got)
	}
}

func TestComponentsJoinBySharedVariables(t *testing.T) {
	// Once v4 is 1, constraints 4, 5 and 7 are true, and 6, 8 and 9 are false.
	s := system(t, "v0 > 0; v1 > 0; v2*v4 > 0; v0*v2 > 0; v4 - 1 == 0; v4 > 0; v4 - 1 > 0; v4 - 1 >= 0; v4 == 0; v4 < 0")
	if got, want := s.Components(), [][]int{{0, 2, 3}, {1}, {6}, {8}, {9}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAFactKeepsOnlyWhatItsIdentityRestsOn(t *testing.T) {
	s := system(t, "v5 - v4 == 0; v1 - v0 == 0; v4 > 0; v2 - v1 == 0; v2 > 0; v0 <= 0")
	fact := s.Complete(proof.Fact{
		Changes:  []proof.Change{{Var: 4, Value: cubes.Poly(t, "2*v4")}, {Var: 0, Value: cubes.Poly(t, "3*v0")}},
		Positive: []int{4},
		Terms:    []proof.Term{{Factors: []int{5}, Constant: poly.NewNumber(big.NewRat(1, 1))}},
	})
	cubes.MustBeEmpty(t, s.Cube, fact)
	if len(fact.Constraints) != 4 || len(fact.Changes) != 3 {
		t.Errorf("the fact has %v after %v, want none about v4", fact.Constraints, fact.Changes)
	}
}

func TestKernelListsEachDependency(t *testing.T) {
	var sources, images []poly.Poly
	for k, image := range []string{"v0 + v1", "v0 - v1", "4*v0", "v0^2", "0"} {
		sources = append(sources, poly.Variable(poly.Var(k)))
		images = append(images, cubes.Poly(t, image))
	}
	want := []poly.Poly{cubes.Poly(t, "v2 - 2*v0 - 2*v1"), poly.Variable(4)}
	if got := Kernel(sources, images); !slices.EqualFunc(got, want, poly.Poly.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}
