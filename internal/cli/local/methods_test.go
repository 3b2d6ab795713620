package local

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
)

func load(t *testing.T, name string) *v1alpha1.HyperVerificationSpec {
	t.Helper()
	objects, err := manifest.Read([]string{"../../../testdata/cases/" + name + ".yaml"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return &objects[0].Verification.Spec
}

func decide(t *testing.T, spec *v1alpha1.HyperVerificationSpec, verdict v1alpha1.Verdict, methods ...v1alpha1.Method) *plan.Conclusion {
	t.Helper()
	spec.Search.Methods = methods
	c, _ := Verify(t.Context(), spec, nil)
	if c.Verdict != verdict || c.Proof != nil && len(methods) > 0 && c.Method != methods[0] {
		t.Fatalf("got %s by %q, want %s by %v: %s", c.Verdict, c.Method, verdict, methods, c.Message)
	}
	return c
}

func TestEachMethodDecidesASystemOnItsOwn(t *testing.T) {
	for _, c := range []struct {
		name    string
		method  v1alpha1.Method
		verdict v1alpha1.Verdict
	}{
		{"universal/room-robustness", v1alpha1.MethodPairBarriers, v1alpha1.Verified},
		{"universal/room-robustness", v1alpha1.MethodCommonBarrier, v1alpha1.Verified},
		{"alternating/vehicle-opacity", v1alpha1.MethodCommonBarrier, v1alpha1.Verified},
		{"alternating/sandwich", v1alpha1.MethodCommonBarrier, v1alpha1.Verified},
		{"alternating/two-strategies", v1alpha1.MethodStrategies, v1alpha1.Verified},
		{"alternating/meet-often", v1alpha1.MethodRabin, v1alpha1.Verified},
		{"universal/sign-flip", v1alpha1.MethodInvariants, v1alpha1.Verified},
		{"liveness/march", v1alpha1.MethodRanks, v1alpha1.Verified},
		{"universal/late-peak", v1alpha1.MethodCounterexample, v1alpha1.Violated},
		{"liveness/never-zero", v1alpha1.MethodNegation, v1alpha1.Violated},
		// Each of these needs another method.
		{"alternating/two-strategies", v1alpha1.MethodCommonBarrier, v1alpha1.Inconclusive},
		{"alternating/meet-often", v1alpha1.MethodStrategies, v1alpha1.Inconclusive},
		{"alternating/sandwich", v1alpha1.MethodStrategies, v1alpha1.Inconclusive},
		{"liveness/march", v1alpha1.MethodInvariants, v1alpha1.Inconclusive},
	} {
		t.Run(c.name+" by "+string(c.method), func(t *testing.T) {
			t.Parallel()
			spec := load(t, c.name)
			spec.Search.MaxDegree = 2
			conclusion := decide(t, spec, c.verdict, c.method)
			if c.verdict != v1alpha1.Verified || c.method == v1alpha1.MethodInvariants || c.method == v1alpha1.MethodRanks {
				return
			}
			if a := conclusion.Proof.Holds; len(a.Barriers) == 0 || len(a.Invariants)+len(a.Ranks) > 0 || (len(a.Automaton.Rabin) > 0) != (c.method == v1alpha1.MethodRabin) {
				t.Errorf("the argument is not of this method: %+v", a)
			}
		})
	}
}

// paperExample is a system whose letters ab, cd and so on stand for those of the paper's Examples: p sets x, and q sets y.
func paperExample(violation string) *v1alpha1.HyperVerificationSpec {
	return &v1alpha1.HyperVerificationSpec{
		Model: v1alpha1.Model{
			System: v1alpha1.System{Dynamics: []string{"x' = x", "y' = w"}, Inputs: "-3 <= w <= 3", Initial: "-1 <= x <= 1 && y == 0"},
			Predicates: map[string]string{
				"ab": "x[p] > 0 && y[q] == 0", "cd": "x[p] <= 0 && y[q] == 0 || y[q] > 0 && y[q] < 2", "dc": "y[q] >= 2", "ba": "y[q] < -1", "ac": "-0.5 < y[q] < 0",
			},
		},
		Formula: "forall p. exists q. !(" + violation + ")",
	}
}

func TestThePapersForkSharesOneBarrier(t *testing.T) {
	spec := paperExample("ab && X cd || cd && X (dc && X cd) || cd && X (ab && X ba)")
	argument := decide(t, spec, v1alpha1.Verified, v1alpha1.MethodStrategies).Proof.Holds
	if !slices.ContainsFunc(argument.Barriers, func(b proof.Barrier) bool { return len(b.Avoid) > 1 }) || len(argument.Barriers) < 2 {
		t.Errorf("want a common barrier at the fork and another beside it, got %+v", argument.Barriers)
	}
}

func TestThePapersNondeterministicAutomatonIsDeterminised(t *testing.T) {
	// The last conjunct forces q through (b,a), so that the pair ((a,b), (b,a)) has no barrier.
	spec := paperExample("ab && X (ba && X ac) || ab && X (ba && X dc) || ab && X (ba && X (cd && X ac)) || ab && X !ba")
	c := decide(t, spec, v1alpha1.Verified, v1alpha1.MethodStrategies)
	if deterministic, err := c.Proof.Holds.Automaton.IsDeterministic(t.Context()); !deterministic || c.Proof.Holds.Witnesses.Modes() < 2 {
		t.Errorf("the proof does not follow a deterministic automaton: %v", err)
	}
}

func TestHintsAreUsedOrNamed(t *testing.T) {
	spec := load(t, "alternating/vehicle-opacity")
	spec.Hints = v1alpha1.Hints{Starts: []string{"s[q] = 1.92 + 0.76*s[p]", "v[q] = 0.76*v[p]"}, Inputs: []string{"w[q] = 0.76*w[p]"}}
	if c := decide(t, spec, v1alpha1.Verified); c.Evidence.Witnesses[0].Inputs[0] != "w[q] = 0.76*w[p]" || len(c.Warnings) > 0 {
		t.Errorf("got %+v with warnings %q", c.Evidence.Witnesses, c.Warnings)
	}
	for want, hints := range map[string]v1alpha1.Hints{
		"the input of q stays in the input set": {Inputs: []string{"w[q] = 2*w[p]"}},
		"q starts in the initial set":           {Starts: []string{"s[q] = s[p] + 2"}},
		"the input w[q]: it reads more":         {Inputs: []string{"w[q] = w[q]/2"}},
	} {
		spec.Hints = hints
		if c := decide(t, spec, v1alpha1.Verified); !strings.Contains(strings.Join(c.Warnings, "\n"), want) {
			t.Errorf("with %+v the warnings are %q, want %q", hints, c.Warnings, want)
		}
	}
	spec = load(t, "universal/room-robustness")
	spec.Hints.Invariants = []string{"T[p] <= 25", "T[q] <= 22"}
	want := []string{"spec.hints.invariants[1] was not used: with it, cannot show that runs stay inside the barrier."}
	if c := decide(t, spec, v1alpha1.Verified); !slices.Equal(c.Warnings, want) {
		t.Errorf("the warnings are %q, want %q", c.Warnings, want)
	}
}

func TestVacuousVerdictsAreWarnedOf(t *testing.T) {
	halving := v1alpha1.System{Dynamics: []string{"x' = x/2"}, Initial: "0 <= x <= 1"}
	marching := v1alpha1.System{Dynamics: []string{"x' = x + 0.001"}, Domain: "0 <= x <= 1", DomainPolicy: v1alpha1.DomainRestrict}
	for _, c := range []struct {
		system        v1alpha1.System
		formula, want string
	}{
		{halving, "forall p. exists q. x[p] > 2 -> G x[q] < 0", "the premise (x[p] > 2) never holds"},
		{halving, "forall p. G (x[p] > 2 -> F x[p] < 0)", "the premise (x[p] > 2) never holds"},
		{halving, "forall p. G (x[p] > 0.9 -> X x[p] < 0.9)", ""},
		{marching, "forall p. F x[p] < 0", "no run was found that stays in the restricted domain"},
		{load(t, "alternating/vehicle-opacity").System, "forall p. G s[p] <= 8", ""},
	} {
		spec := &v1alpha1.HyperVerificationSpec{Model: v1alpha1.Model{Constants: []string{"dt = 1"}, System: c.system}, Formula: c.formula}
		if got := strings.Join(decide(t, spec, v1alpha1.Verified).Warnings, "\n"); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: the warnings are %q, want %q", c.formula, got, c.want)
		}
	}
}

func TestInconclusiveSaysWhatWasTried(t *testing.T) {
	spec := load(t, "universal/switched")
	spec.Search.MaxDegree = 1
	spec.Formula = "forall p. G x[p]^2 + y[p]^2 <= 4"
	falsehood := load(t, "universal/room-robustness-tight")
	for _, c := range []struct {
		spec *v1alpha1.HyperVerificationSpec
		want []string
	}{
		{spec, []string{"No barrier cuts the lasso {(x[p]^2", "up to degree 1", "degree 1, infeasible", "the sets overlap", "Next: raise search.maxDegree"}},
		{falsehood, []string{"never !(safe[p] && safe[q])", "a run crosses"}},
	} {
		message := decide(t, c.spec, v1alpha1.Inconclusive, v1alpha1.MethodPairBarriers).Message
		for _, want := range c.want {
			if !strings.Contains(message, want) {
				t.Errorf("the message lacks %q:\n%s", want, message)
			}
		}
	}
}

func TestCounterexamplesNameTheStepAndTheAtom(t *testing.T) {
	for name, want := range map[string]v1alpha1.Counterexample{
		"universal/domain-escape": {Step: 2, Failure: "At step 2, (x[p] < 3.5) is false.", Then: "The formula fails however"},
		"liveness/flip-persists":  {Failure: "From step 0 on, (x[p] > 0) keeps changing.", Then: "Steps 0 to 1 repeat for ever."},
		"liveness/never-zero":     {Failure: "From step 0 on, (x[p] <= 0) is false.", Then: "The runs go on from step 0. The states keep coming back to x[p] > 0."},
	} {
		got := decide(t, load(t, name), v1alpha1.Violated).Evidence.Counterexample
		if got.Step != want.Step || got.Failure != want.Failure || !strings.HasPrefix(got.Then, want.Then) || !strings.Contains(got.Table[0], "x[p]") {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
	long := decide(t, load(t, "universal/room-robustness-tight"), v1alpha1.Violated).Evidence.Counterexample
	if long.Step < 80 || len(long.Table) > 20 || !strings.Contains(long.Table[len(long.Table)-1], "* ") {
		t.Errorf("the long run is shown as %+v", long)
	}
}

func TestEvidenceIsTheSameOnEveryRun(t *testing.T) {
	for _, name := range []string{"universal/resonance", "universal/leak-visible", "alternating/vehicle-opacity", "liveness/room-settles"} {
		var first []byte
		for _, parallelism := range []int32{1, 4, 2} {
			spec := load(t, name)
			spec.Search.Parallelism = parallelism
			c, _ := Verify(t.Context(), spec, nil)
			document, err := proof.Marshal(c.Proof)
			if first == nil {
				first = document
			}
			if err != nil || c.Proof == nil || !bytes.Equal(first, document) {
				t.Errorf("%s: with parallelism %d the proof differs: %v", name, parallelism, err)
			}
		}
	}
}

func TestInconclusiveSaysHowNearSimulationCame(t *testing.T) {
	system := v1alpha1.System{Dynamics: []string{"idle' = idle", "x' = x/2 + w", "y' = x"}, Inputs: "abs(w) <= 1", Initial: "x == 0 && y == 0"}
	for formula, want := range map[string]string{
		"forall p. G (y[p] in [-9, 2.5] && x[p] <= 7)":                    `y\[p\] reaches 2 at step \d+, and the bound is 2.5, so the formula probably holds`,
		"forall p. forall q. G w[q] == 0 -> G[0,1] 3*(x[p] - x[q]) >= -6": `x\[p\] - x\[q\] reaches -1 at step 1, and the bound is -2, so`,
		"forall p. G x[p] <= 2.001":                                       `the bound is 2.001, so the formula holds with little margin`,
		"forall p. G F x[p] <= 5":                                         `No simulated run violates it`,
	} {
		spec := &v1alpha1.HyperVerificationSpec{Model: v1alpha1.Model{System: system}, Formula: formula}
		summary := plan.Summary(decide(t, spec, v1alpha1.Inconclusive, v1alpha1.MethodCounterexample).Message)
		if !regexp.MustCompile(want).MatchString(summary) {
			t.Errorf("%s: got %s", formula, summary)
		}
	}
}
