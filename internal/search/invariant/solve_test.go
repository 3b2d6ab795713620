package invariant

import (
	"context"
	"errors"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sos"
)

func TestEachStrategyLeavesASpanWithItsOutcome(t *testing.T) {
	ctx, runs := recording(t.Context())
	solved(ctx, t, cascade.search(t, Options{Budget: UpTo(2)}))
	want := []string{
		"invariant/unreachable: nothing new", "invariant/equalities: nothing new", "invariant/literals: nothing new",
		"invariant/overlap: nothing new", "invariant/bounds: ok",
	}
	if !slices.Equal(runs(), want) {
		t.Errorf("got %q, want %q", runs(), want)
	}
}

func TestOnlyTheLemmasThatAreNeededAreReturned(t *testing.T) {
	s := halving.search(t, Options{Budget: UpTo(2)})
	sets := solved(t.Context(), t, s)
	if len(s.lemmas[0]) < 2 || len(sets[0].Conjuncts()) != 1 {
		t.Errorf("got %v of the lemmas %v, want one of several", sets[0], s.lemmas[0])
	}
}

func TestAFalseClaimFailsWithWhatWasTried(t *testing.T) {
	claim := cascade
	claim.bound = "x[p] <= 0.39"
	_, err := claim.search(t, Options{Budget: UpTo(2)}).Solve(t.Context())
	want := regexp.MustCompile("^cannot show that runs stay in the domain: degree 1, infeasible.*; degree 2, infeasible")
	if err == nil || !want.MatchString(err.Error()) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestACancelledSearchSaysSo(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	stop := func(context.Context) bool {
		cancel()
		return false
	}
	_, err := cascade.search(t, Options{Budget: UpTo(2), Crosses: stop}).Solve(ctx)
	if err == nil || !strings.HasSuffix(err.Error(), "then time ran out") {
		t.Errorf("got %v", err)
	}
}

func TestTheBudgetBoundsTheDegreesOfSynthesis(t *testing.T) {
	for budget, want := range map[Budget][]int{
		UpTo(6):                        {1, 2, 4, 6},
		UpTo(5):                        {1, 2, 4, 5},
		{Low: 3, High: 6}:              {4, 6},
		{Low: 1, High: 6, Quick: true}: nil,
	} {
		if got := budget.degrees(0, 20); !slices.Equal(got, want) {
			t.Errorf("%+v: got %v, want %v", budget, got, want)
		}
	}
	for _, budget := range []Budget{UpTo(1), {Low: 1, High: 2, Quick: true}} {
		ctx := strategies.Only(t.Context(), "invariant/quadratic-barrier")
		if sets, err := spiral.search(t, Options{Budget: budget}).Solve(ctx); err == nil {
			t.Errorf("%+v gave %v", budget, sets)
		}
	}
}

func TestAGoalIsOfferedEachDegreeOnceForTheSameLemmas(t *testing.T) {
	var offered [][]int
	never := func(_ context.Context, _ *Search, degrees []int) ([]proof.Query, error) {
		offered = append(offered, degrees)
		return nil, errors.New("not enough")
	}
	ctx := strategies.Only(t.Context(), "invariant/literals", "invariant/bounds", "invariant/quadratic-barrier", "invariant/higher-barrier")
	_, err := cascade.search(t, Options{Budget: UpTo(6), Goal: never}).Solve(ctx)
	if want := [][]int{nil, {1, 2}, {4}, {6}}; err == nil || !reflect.DeepEqual(offered, want) {
		t.Errorf("got %v and %v, want %v and an error", offered, err, want)
	}
}

func TestPuncturesThatDoNotHelpAreDropped(t *testing.T) {
	claim := flip
	claim.bound = "x[p] <= 0"
	ctx, runs := recording(strategies.Only(t.Context(), "invariant/punctures"))
	s := claim.search(t, Options{Budget: UpTo(2)})
	_, _ = s.Solve(ctx)
	if !slices.Equal(runs(), []string{"invariant/punctures: " + outcomeNotEnough}) || !s.Set(0).IsEverything() {
		t.Errorf("after %q the set is %v", runs(), s.Set(0))
	}
}

func TestARefusedHintNamesItsObligation(t *testing.T) {
	for hint, want := range map[string]string{
		"x[p] <= 1.5":              "",
		"x[p] <= 0.5":              "runs start in the reachable set",
		"x[p] <= 3 && x[p] > -1":   "",
		"x[p] == 0 || x[p] > 0.6":  "runs start in the reachable set",
		"x[p] != 0.25 || x[p] > 1": "runs start in the reachable set",
	} {
		set := halving.set(t, hint)
		s := halving.search(t, Options{Budget: UpTo(2), Hints: []model.Set{set}})
		solved(t.Context(), t, s)
		if got := s.Refusal(set); got != want {
			t.Errorf("%s: got %q, want %q", hint, got, want)
		}
	}
	hint := cascade.set(t, "y[p] <= 0.1")
	s := cascade.search(t, Options{Budget: UpTo(2), Hints: []model.Set{hint}})
	solved(t.Context(), t, s)
	if got := s.Refusal(hint); got != "runs stay in the reachable set" {
		t.Errorf("got %q for a hint that a step leaves", got)
	}
}

func TestAResumedSearchRunsOnlyWhatTheHigherDegreeAdds(t *testing.T) {
	first := spiral.search(t, Options{Budget: UpTo(1)})
	if _, err := first.Solve(strategies.Only(t.Context(), "invariant/bounds")); err == nil {
		t.Fatal("the spiral needs no quadratic")
	}
	lemmas, resumable := first.Lemmas()
	second := spiral.search(t, Options{Budget: UpTo(2)})
	second.Resume(1, lemmas)
	ctx, runs := recording(t.Context())
	solved(ctx, t, second)
	if want := []string{"invariant/quadratic-barrier: ok"}; !resumable || !slices.Equal(runs(), want) {
		t.Errorf("resumable: %t; got %q, want %q", resumable, runs(), want)
	}
}

func TestInheritedLemmasAreUsedOnlyIfTheyCanBeCertified(t *testing.T) {
	for lemma, sound := range map[string]bool{"x[p] <= 0.5 && y[p] <= 0.25": true, "x[p] <= 0.5 && y[p] <= 0.1": false} {
		s := cascade.search(t, Options{Budget: UpTo(2)})
		s.Resume(2, [][]model.Set{cascade.set(t, lemma).Conjuncts()})
		if sets, err := s.Solve(t.Context()); (err == nil) != sound {
			t.Errorf("%s: got %v and %v", lemma, sets, err)
		}
	}
}

func TestLemmasThatDoNotFitAreIgnored(t *testing.T) {
	readsInput := cascade.set(t, "x[p] <= w[p]")
	for _, lemmas := range [][][]model.Set{nil, {nil, nil}, {{readsInput}}} {
		s := cascade.search(t, Options{Budget: UpTo(2)})
		s.Resume(2, lemmas)
		solved(t.Context(), t, s)
	}
}

func TestASearchThatHeldACandidateBackCannotBeResumed(t *testing.T) {
	claim := flip
	claim.bound = "x[p]^4 + x[p] <= 1"
	s := claim.search(t, Options{Budget: UpTo(2)})
	_, _ = s.Solve(strategies.Only(t.Context(), "invariant/literals"))
	if _, resumable := s.Lemmas(); resumable {
		t.Error("the quartic property was never tried as a lemma")
	}
}

func TestSparseTemplatesJoinOnlyWhatTheDynamicsCouple(t *testing.T) {
	chain := safety{dynamics: []string{"a' = a/2", "b' = a", "c' = b", "d' = c", "e' = d", "f' = e"}, bound: "f[p] <= 1"}
	s := chain.search(t, Options{})
	var coordinates []poly.Poly
	for _, v := range s.clauses.System.AllStates(2) {
		coordinates = append(coordinates, poly.Variable(v))
	}
	templates, err := s.Templates(coordinates, 2, 1)
	var sizes []int
	for _, template := range templates {
		sizes = append(sizes, len(template.basis))
	}
	// The constant, 12 states and their squares; then also 5 links in each of two chains and 6 twins; then all.
	if want := []int{25, 41, 91}; err != nil || !slices.Equal(sizes, want) {
		t.Errorf("got %v and %v, want %v", sizes, err, want)
	}
	if _, err := s.Templates(coordinates, 4, 1); !errors.Is(err, sos.ErrTooLarge) {
		t.Errorf("1,820 unknowns gave %v", err)
	}
}

func TestABarrierReadsOnlyTheStatesThatInfluenceItsCase(t *testing.T) {
	claim := safety{dynamics: []string{"x' = x/2 + y", "y' = y/2", "z' = z/2 + x"}, bound: "x[p] <= 1"}
	s := claim.search(t, Options{})
	bad := claim.set(t, "x[p] > 1")
	choices := s.Coordinates(t.Context(), 0, bad, []model.Constraint{bad.Constraint()})
	var read []string
	for _, coordinate := range slices.Concat(choices...) {
		read = append(read, s.clauses.System.Name(coordinate.Vars()[0]))
	}
	if want := []string{"x", "y"}; !slices.Equal(read, want) {
		t.Errorf("got %v, want %v", read, want)
	}
}
