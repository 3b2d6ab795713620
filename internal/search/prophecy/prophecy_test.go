package prophecy

import (
	"context"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
)

var (
	filter  = model.Source{Dynamics: []string{"x' = x/2 + w", "flag' = flag"}, Inputs: "-1 <= w <= 1", Initial: "-2 <= x <= 2 && -1 <= flag <= 1"}
	delayed = model.Source{Dynamics: []string{"o' = h + m", "m' = k", "k' = n"}, Inputs: "-1 <= h <= 1 && n in Real", Initial: "o == 0"}
)

// outlooks describes, for each outlook, what the last trace foresees and then the witness that is hinted.
func outlooks(ctx context.Context, t *testing.T, source model.Source, formula string) (all [][]string) {
	t.Helper()
	scope, err := model.Compile(source)
	if err != nil {
		t.Fatal(err)
	}
	problem, err := scope.Problem(model.Text{Value: formula})
	if err != nil {
		t.Fatal(err)
	}
	for _, o := range Outlooks(ctx, problem) {
		last := []v1alpha1.Witness{{Trace: problem.Prefix[len(problem.Prefix)-1].Name}}
		lines := evidence.Foreseeing(problem, &proof.Argument{Foresight: o.Foresight}, last)[0].Foresees
		for _, a := range slices.Concat(o.Hints.Starts, o.Hints.Inputs) {
			lines = append(lines, o.Problem.Name(a.Var)+" = "+o.Problem.FormatFunction(a.Value))
		}
		all = append(all, lines)
	}
	return all
}

func TestEachStrategyForeseesWhatItIsFor(t *testing.T) {
	for _, c := range []struct {
		strategy string
		source   model.Source
		formula  string
		want     []string
	}{
		{"prophecy/shift", filter, "forall p. exists q. G (x[q] > 1 <-> X X x[p] > 1)", []string{
			"the inputs of p, 2 steps ahead, as in w''[p]", "x[q] = 0.25*x[p] + 0.5*w[p] + w'[p]", "flag[q] = flag[p]", "w[q] = w''[p]",
		}},
		{"prophecy/inversion", delayed, "forall p. exists q. G (h[q] == 0 && o[q] == o[p])", []string{
			"the inputs of p, 2 steps ahead, as in h''[p]", "o[q] = o[p]", "m[q] = m[p] + h[p]", "k[q] = k[p] + h'[p]", "h[q] = 0", "n[q] = n[p] + h''[p]",
		}},
		{"prophecy/claims", filter, "forall p. exists q. (flag[q] > 0 <-> x[p] < 0 U x[p] > 1) && G (x[q] > 0 -> F[1,3] w[p] > 0)", []string{
			"whether ((x[p] < 0) U (x[p] > 1)) holds, as prophecy1[p], which is 1 or 0",
			"whether F[1,3] (w[p] > 0) holds from each step, as prophecy2[p], which is 1 or 0",
		}},
		{"prophecy/values", model.Source{Dynamics: []string{"x' = x + w", "t' = t + 1", "guess' = guess"}, Inputs: "0 <= w <= 1"}, "forall p. exists q. G (t[p] == 5 -> guess[q] == x[p])", []string{
			"what x[p] is when (t[p] == 5) first holds, as prophecy1[p]", "guess[q] = prophecy1[p]",
		}},
		{"prophecy/lag", delayed, "forall p. exists q. G (o[p] > 1 -> o[q] > 1)", []string{"the inputs of p, 2 steps ahead, as in h''[p]"}},
		{"prophecy/events", filter, "forall p. exists q. G (x[p] > 1 -> flag[q] > 0)", []string{"whether F (x[p] > 1) holds, as prophecy1[p], which is 1 or 0"}},
	} {
		if got := outlooks(strategies.Only(t.Context(), c.strategy), t, c.source, c.formula); len(got) != 1 || !slices.Equal(got[0], c.want) {
			t.Errorf("%s: got %q, want %q", c.strategy, got, c.want)
		}
	}
}

func TestAFormulaWithNoUseForLookingAheadGetsNoOutlook(t *testing.T) {
	for _, formula := range []string{
		"forall p. forall q. G (x[q] > 1 <-> X x[p] > 1)",
		"exists q. forall p. flag[q] > 0 <-> F x[p] > 1",
		"forall p. exists q. x[p] <= 1 -> (x[q] > 1 && G abs(x[p] - x[q]) <= 0.1)",
		"forall p. exists q. G x[p] <= 1 -> F G x[q] == x[p]",
		"forall p. forall q. exists r. G w[p] == w[q] -> G x[r] == x[p] + x[q]",
	} {
		if got := outlooks(t.Context(), t, filter, formula); len(got) > 0 {
			t.Errorf("%s: got %q", formula, got)
		}
	}
}

func TestAWitnessThatSimulationBeatsIsNotHinted(t *testing.T) {
	pinned := filter
	pinned.Initial = "x == 0 && flag == 0"
	if got := outlooks(strategies.Only(t.Context(), "prophecy/shift"), t, pinned, "forall p. exists q. G (x[q] > 1 <-> X x[p] > 1)"); len(got) > 0 {
		t.Errorf("got %q", got)
	}
}
