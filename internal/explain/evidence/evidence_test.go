package evidence

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// describe takes the members of a proof file. In it v0 and v1 are x and w of the first trace, and v4 and v5 those of the second.
func describe(t *testing.T, next, formula, members string) v1alpha1.Evidence {
	t.Helper()
	scope := must(model.Compile(model.Source{Dynamics: []string{"x' = 0*w + " + next}, Inputs: "0 <= w <= 1", Initial: "0 <= x <= 1"}))
	problem := must(scope.Problem(model.Text{Value: formula}))
	return must(Of(t.Context(), problem, must(proof.Unmarshal([]byte(`{"format":1,`+members+`}`)))))
}

// always is the automaton for the violations of G of atom 0. State 2 is terminal.
const always = `"automaton":{"states":3,"accepting":[4],"edges":[
	{"from":0,"to":1,"guard":[[{"atom":0}]]},{"from":0,"to":2,"guard":[[{"atom":0,"negated":true}]]},
	{"from":1,"to":1,"guard":[[{"atom":0}]]},{"from":1,"to":2,"guard":[[{"atom":0,"negated":true}]]},{"from":2,"to":2,"guard":[[]]}]}`

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %s\nwant %s", must(json.Marshal(got)), must(json.Marshal(want)))
	}
}

func TestAnArgumentIsWrittenInTheUsersVariables(t *testing.T) {
	const argument = `{` + always + `,"dead":[1,3],
		"barriers":[{"set":"v0^2 - 4 <= 0","from":[0],"avoid":[3]}],
		"invariants":["v0 >= 0","v0 - 2 <= 0","v0 - 9 >= 0"],
		"ranks":[{"values":[{},{"value":"1/2*v0"},{}],"within":[2],"falls":[2],"by":"1/4"}]}`
	for _, side := range []string{`"holds":`, `"negation":`} {
		same(t, describe(t, "x/2 + w", "forall p. G x[p] <= 2", side+argument), v1alpha1.Evidence{
			Barriers: []v1alpha1.Barrier{{Set: "x[p]^2 <= 4", From: "(x[p] <= 2)", Avoid: "!(x[p] <= 2)", Degree: 2}},
			// The invariants of the start, and of a state that no run reaches, are left out.
			Invariants: []v1alpha1.Invariant{{When: "after {(x[p] <= 2)}", Set: "x[p] <= 2"}},
			Ranks:      []v1alpha1.Rank{{Falls: "(x[p] <= 2)", Values: []string{"0.5*x[p]"}, By: "0.25"}},
		})
	}
}

func TestAWitnessIsShownByModeOnlyWhereItsInputsDiffer(t *testing.T) {
	const copies, rests = `{"inputs":[{"value":"v1"}],"keeps":"v0 - v4 == 0"}`, `{"inputs":[{}]}`
	witnesses := func(modes ...string) []v1alpha1.Witness {
		members := `"holds":{` + always + `,"witnesses":[{"trace":1,"start":[{"value":"v0"}],"modes":[` + strings.Join(modes, ",") + `]}]}`
		return describe(t, "x/2 + w", "forall p. exists q. G x[p] == x[q]", members).Witnesses
	}
	copying := v1alpha1.Witness{Trace: "q", Starts: []string{"x[q] = x[p]"}, Inputs: []string{"w[q] = w[p]"}}
	same(t, witnesses(copies, copies, copies), []v1alpha1.Witness{copying})
	copying.Keeps = "x[p] - x[q] == 0"
	same(t, witnesses(copies), []v1alpha1.Witness{copying})
	copying.When = "at the start"
	same(t, witnesses(copies, rests, rests), []v1alpha1.Witness{copying, {Trace: "q", When: "after {(x[p] == x[q])}", Inputs: []string{"w[q] = 0"}}})
}

func TestACounterexampleNamesWhereItFailsAndHowItGoesOn(t *testing.T) {
	for _, c := range []struct {
		next, formula, runs string
		want                v1alpha1.Counterexample
	}{
		{"x + w", "forall p. G x[p] <= 1.5", `"steps":[{"inputs":[["1"]],"repeat":3}]`, v1alpha1.Counterexample{
			Step: 1, Failure: "At step 1, (x[p] <= 1.5) is false.", Then: "The formula fails however the runs go on.",
			Table: []string{"step  x[p]  w[p]", "0     1     1", "1 *   2     1", "2     3     1"},
		}},
		{"w", "forall p. F G x[p] > 0.5", `"steps":[{"inputs":[["1/3"]],"repeat":2}],"cycle":1`, v1alpha1.Counterexample{
			Step: 1, Failure: "From step 1 on, (x[p] > 0.5) is false.", Then: "Step 1 repeats for ever.",
			Table: []string{"step  x[p]  w[p]", "0     1     1/3", "1 *   1/3   1/3"},
		}},
		{"1 - x", "forall p. F G x[p] > 0.5", `"steps":[{"inputs":[["0"]],"repeat":2}],"cycle":2`, v1alpha1.Counterexample{
			Failure: "From step 0 on, (x[p] > 0.5) keeps changing.", Then: "Steps 0 to 1 repeat for ever.",
			Table: []string{"step  x[p]  w[p]", "0 *   1     0", "1     0     0"},
		}},
		{"x/2", "forall p. F x[p] > 2", `"steps":[{"inputs":[["1"]]}],"tail":[{"inputs":[["0"]],"set":"v0 - 1 <= 0","letter":[{"atom":0,"negated":true}]}]`, v1alpha1.Counterexample{
			Failure: "From step 0 on, (x[p] > 2) is false.", Then: "From step 1 the inputs stay the same. The states keep coming back to x[p] <= 1.",
			Table: []string{"step  x[p]  w[p]", "0 *   1     1", "1     0.5   0"},
		}},
	} {
		same(t, describe(t, c.next, c.formula, `"counterexample":{"starts":[["1"]],"bits":64,`+c.runs+`}`).Counterexample, &c.want)
	}
}

func TestALongTableShowsItsEndsAndTheFailureAndMarksRounding(t *testing.T) {
	table := describe(t, "1.01*x", "forall p. G x[p] <= 2", `"counterexample":{"starts":[["1"]],"bits":64,"steps":[{"inputs":[["0"]],"repeat":100}]}`).Counterexample.Table
	var steps []string
	for _, row := range table {
		steps = append(steps, strings.Fields(row)[0])
	}
	same(t, strings.Join(steps, " "), "step 0 1 2 3 ... 67 68 69 70 71 72 73 ... 96 97 98 99")
	if !slices.ContainsFunc(table, func(row string) bool { return strings.HasPrefix(row, "70 *  ~2.0067634") }) {
		t.Errorf("got %q", table)
	}
}

func TestRabinPairsNameTheMethod(t *testing.T) {
	same(t, StrategyMethod(&automaton.Automaton{}), v1alpha1.MethodStrategies)
	same(t, StrategyMethod(&automaton.Automaton{Rabin: []automaton.RabinPair{{}}}), v1alpha1.MethodRabin)
}
