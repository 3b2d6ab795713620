package task

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// still is a system whose runs stay where they start, so that a set is seen to be kept with next to no fact.
var still = v1alpha1.Model{System: v1alpha1.System{Dynamics: []string{"x' = x"}, Initial: "x <= 1", Domain: "x <= 4"}}

func pairSpec(pairs ...v1alpha1.Pair) *v1alpha1.BarrierSearchSpec {
	return &v1alpha1.BarrierSearchSpec{Model: still, Quantifiers: "forall p.", Pairs: pairs}
}

func goalSpec(kind v1alpha1.TaskKind, formula string) *v1alpha1.BarrierSearchSpec {
	return &v1alpha1.BarrierSearchSpec{Model: still, Task: kind, Goal: &v1alpha1.Goal{Formula: formula}}
}

func compiled(t *testing.T, spec *v1alpha1.BarrierSearchSpec) *Claim {
	t.Helper()
	claim, err := Compile(spec)
	if err != nil {
		t.Fatal(err)
	}
	return claim
}

func TestAnInvalidTaskNamesItsField(t *testing.T) {
	garbled := goalSpec(v1alpha1.TaskRank, "forall p. G x[p] <= 1")
	garbled.Known = `{"reach": {"set": 3}}`
	for _, c := range []struct {
		field string
		spec  *v1alpha1.BarrierSearchSpec
	}{
		{"spec.pairs", pairSpec()},
		{"spec.pairs[1].avoid", pairSpec(v1alpha1.Pair{From: "true", Avoid: "true"}, v1alpha1.Pair{From: "true", Avoid: "y[p] > 0"})},
		{"spec.goal", &v1alpha1.BarrierSearchSpec{Model: still, Task: v1alpha1.TaskRank}},
		{"spec.goal.formula", goalSpec(v1alpha1.TaskRefutation, "exists p. G x[p] <= 1")},
		{"spec.goal.formula", goalSpec(v1alpha1.TaskStrategies, "exists p. forall q. G x[p] <= x[q]")},
		{"spec.known", garbled},
	} {
		var fault *model.Error
		if _, err := Compile(c.spec); !errors.As(err, &fault) || fault.Field != c.field {
			t.Errorf("got %v, want a fault in %s", err, c.field)
		}
	}
}

func TestAPairsTimingDecidesItsClauses(t *testing.T) {
	for timing, want := range map[v1alpha1.Timing]struct {
		queries     []string
		transitions int
		fromStart   bool
	}{
		"":                        {[]string{"from and avoid are apart", "the barrier excludes avoid"}, 2, false},
		v1alpha1.TimingLater:      {[]string{"the barrier excludes avoid"}, 2, false},
		v1alpha1.TimingAfterStart: {[]string{"the barrier excludes avoid"}, 2, true},
		v1alpha1.TimingAtStart:    {[]string{"from and avoid are apart"}, 0, true},
	} {
		claim := compiled(t, pairSpec(v1alpha1.Pair{From: "x[p] > 0", Avoid: "x[p] > 2", Timing: timing}))
		clauses := claim.Separation(proof.Compose(&claim.System, 1, nil, nil))
		var queries []string
		for _, query := range clauses.Queries {
			queries = append(queries, query.Name)
		}
		entry := clauses.Queries[0].Given
		if len(clauses.Transitions) > 0 {
			entry = clauses.Transitions[0].Given
		}
		fromStart := slices.ContainsFunc(model.And(entry...).Conjuncts(), claim.PlantOf(0).Initial.Equal)
		if !slices.Equal(queries, want.queries) || len(clauses.Transitions) != want.transitions || fromStart != want.fromStart {
			t.Errorf("%q: got %q, %d transitions, from the start: %t; want %+v", timing, queries, len(clauses.Transitions), fromStart, want)
		}
	}
}

func TestAPieceMayRestOnTheDomainOnlyIfItsTaskAssumesIt(t *testing.T) {
	for use, accepted := range map[v1alpha1.DomainUse]bool{v1alpha1.DomainUseAssume: true, v1alpha1.DomainUseIgnore: false, v1alpha1.DomainUseProve: false} {
		spec := pairSpec(v1alpha1.Pair{From: "true", Avoid: "x[p] > 4", Timing: v1alpha1.TimingLater})
		spec.DomainUse = use
		if err := Check(t.Context(), spec, Result{Piece: &Piece{}}); (err == nil) != accepted {
			t.Errorf("%s: got %v", use, err)
		}
	}
}

func TestAGoalNeedsAWholeProofThatGoesItsWay(t *testing.T) {
	const formula = "forall p. G x[p] <= 0"
	counterexample, err := proof.Unmarshal([]byte(`{"format": 1, "counterexample": {"starts": [["1"]], "steps": [{"inputs": [[]]}], "bits": 64}}`))
	if err != nil {
		t.Fatal(err)
	}
	refuted := Result{Piece: &Piece{Whole: counterexample}}
	for _, c := range []struct {
		spec   *v1alpha1.BarrierSearchSpec
		result Result
		want   string
	}{
		{goalSpec(v1alpha1.TaskRefutation, formula), refuted, ""},
		{goalSpec(v1alpha1.TaskRefutation, "forall p. G x[p] <= 1"), refuted, "not shown to violate"},
		{goalSpec(v1alpha1.TaskInvariant, formula), refuted, "the other way"},
		{goalSpec(v1alpha1.TaskInvariant, formula), Result{Piece: &Piece{}}, "no proof"},
		{goalSpec(v1alpha1.TaskInvariant, formula), Result{}, "no proof"},
	} {
		err := Check(t.Context(), c.spec, c.result)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s of %s: got %v, want %q", c.spec.Task, c.spec.Goal.Formula, err, c.want)
		}
	}
}

func TestDegreesHaveDefaultsThatFitEachOther(t *testing.T) {
	for _, c := range []struct {
		options          v1alpha1.SearchOptions
		low, first, high int
	}{
		{v1alpha1.SearchOptions{}, 1, 2, 6},
		{v1alpha1.SearchOptions{MaxDegree: 1}, 1, 1, 1},
		{v1alpha1.SearchOptions{MinDegree: 4}, 4, 4, 6},
		{v1alpha1.SearchOptions{MinDegree: 8}, 8, 8, 8},
	} {
		low, high, err := Degrees(c.options)
		if first := FirstDegree(low, high); err != nil || low != c.low || first != c.first || high != c.high {
			t.Errorf("%+v: got %d, %d, %d and %v", c, low, first, high, err)
		}
	}
}

func TestWhatIsKnownArrivesWholeOrLosesItsBulk(t *testing.T) {
	spec := goalSpec(v1alpha1.TaskRank, "forall p. G x[p] <= 1")
	set := compiled(t, spec).PlantOf(0).Domain
	for count, arrives := range map[int]bool{3: true, maxKnownBytes: false} {
		lemmas := map[string][][]model.Set{"clauses": {slices.Repeat([]model.Set{set}, count)}}
		spec.Known = Known{Reach: Reach{Sets: proof.Reach{set}}, Degree: 2, Lemmas: lemmas}.Text()
		got := compiled(t, spec).Known
		whole := got.Degree == 2 && len(got.Lemmas["clauses"]) == 1 && len(got.Lemmas["clauses"][0]) == count
		if len(spec.Known) > maxKnownBytes || !got.Reach.Sets.Of(0).Equal(set) || whole != arrives {
			t.Errorf("with %d lemmas: got %.200s", count, spec.Known)
		}
	}
	if text := (Known{}).Text(); text != "" {
		t.Errorf("nothing is written as %q", text)
	}
}
