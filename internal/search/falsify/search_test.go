package falsify

import (
	"context"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

const unitInput = "-1 <= u <= 1"

// resonance grows past its bound only under inputs that switch in time with its turns.
var resonance = fixture.Problem{
	Dynamics: "x' = 0.8*x - 0.5*y + u; y' = 0.5*x + 0.8*y", Inputs: unitInput, Initial: "x == 0 && y == 0",
	Formula: "forall p. G x[p] <= 10",
}

func newMachine(t *testing.T, source fixture.Problem) *simulate.Machine {
	t.Helper()
	problem := source.Compile(t)
	machine, err := simulate.New(t.Context(), problem, numeric.NewScaling(problem))
	if err != nil {
		t.Fatal(err)
	}
	return machine
}

// searchingWith leaves on only the named seeders and optimisers.
func searchingWith(ctx context.Context, names ...string) context.Context {
	return seeders.Only(optimisers.Only(ctx, names...), names...)
}

func firstClear(ctx context.Context, machine *simulate.Machine) (Candidate, bool) {
	for candidate := range Violations(ctx, machine, 1) {
		if candidate.isClear() {
			return candidate, true
		}
	}
	return Candidate{}, false
}

func TestEachWayToFindARunAloneFindsWhatItIsFor(t *testing.T) {
	for name, source := range map[string]fixture.Problem{
		"falsify/corners": {Dynamics: "x' = x/2 + u", Inputs: unitInput, Initial: "x == 0", Formula: "forall p. G x[p] <= 1.99"},
		// Short of the branch, y gives no hint of how near a run is.
		"falsify/branches": {
			Dynamics: "x' = x/2 + u; y' = if 1.5 <= x && x <= 1.51 then 1 else 0", Inputs: unitInput, Initial: "x == 0 && y == 0",
			Formula: "forall p. G y[p] <= 0.5",
		},
		"falsify/boundary":       {Dynamics: "x' = y; y' = y", Initial: "x == 0 && -1 <= y <= 1", Formula: "forall p. X x[p] <= 0"},
		"falsify/gradient":       resonance,
		"falsify/random-descent": {Dynamics: "x' = 2*u", Inputs: unitInput, Initial: "x == 0", Formula: "forall p. G !(0.6 <= x[p] <= 0.7)"},
	} {
		t.Run(name, func(t *testing.T) {
			machine := newMachine(t, source)
			if _, found := firstClear(searchingWith(t.Context()), machine); found {
				t.Fatal("the case needs no strategy")
			}
			recorder := trace.NewRecorder()
			candidate, found := firstClear(searchingWith(recorder.Attach(t.Context(), "test"), name), machine)
			if !found || candidate.Strategy != name || machine.Robustness(candidate.Scenario, candidate.Horizon) != 0 {
				t.Fatalf("got %+v", candidate)
			}
			if !slices.ContainsFunc(recorder.Events(), func(e trace.Event) bool { return e.Name == name && e.Outcome == trace.Succeeded }) {
				t.Errorf("no span says that it succeeded: %+v", recorder.Events())
			}
		})
	}
}

// The best inputs of a short run, which hold u at 1, violate the formula only in a long one.
func TestAWarmStartCarriesTheBestRunToALongerHorizon(t *testing.T) {
	machine := newMachine(t, fixture.Problem{Dynamics: "x' = x + u", Inputs: unitInput, Initial: "x == 0", Formula: "forall p. G x[p] <= 90"})
	pool := machine.Pool(t.Context(), firstPool)
	s := &search{Machine: machine, objective: machine.Robustness, pool: pool, horizon: horizons[0]}
	short, err := s.leastRobust(searchingWith(t.Context(), "falsify/corners"), firstSteps)
	if err != nil || short[0].isClear() {
		t.Fatalf("got %+v, %v", short, err)
	}
	s.earlierBest = short[0].Scenario
	s.horizon = horizons[1]
	long, err := s.leastRobust(searchingWith(t.Context(), "falsify/warm-start"), firstSteps)
	if err != nil || !long[0].isClear() || long[0].Strategy != "falsify/warm-start" {
		t.Errorf("got %+v, %v", long, err)
	}
}

func TestOnlyAFiniteViolationIsABadPrefix(t *testing.T) {
	for formula, want := range map[string]bool{
		"forall p. G x[p] >= 0.1": true,
		"forall p. G x[p] <= 1":   false,
		"forall p. F x[p] >= 2":   false,
	} {
		machine := newMachine(t, fixture.Problem{Dynamics: "x' = x/2", Initial: "x == 1", Formula: formula})
		if got := FindsBadPrefix(t.Context(), machine); got != want {
			t.Errorf("%s: got %v", formula, got)
		}
	}
}

func TestARoundingErrorThatGrowsIsNoBadPrefix(t *testing.T) {
	for _, source := range []fixture.Problem{
		{Dynamics: "x' = 0.8*x; y' = x*y", Initial: "0 <= x <= 4 && 0 <= y <= 0.01", Formula: "forall p. G 0 <= y[p] <= 3"},
		{Dynamics: "x' = 3*x - 0.2", Initial: "x == 0.1", Formula: "forall p. G -0.6 <= x[p] <= 1.3"},
	} {
		machine := newMachine(t, source)
		if _, seemsTo := firstClear(t.Context(), machine); !seemsTo {
			t.Errorf("%s: floating point is not misled", source.Dynamics)
		}
		if FindsBadPrefix(t.Context(), machine) {
			t.Errorf("%s: got a bad prefix", source.Dynamics)
		}
	}
}

func TestOnlyARunThatStillNearsABoundaryClosesIn(t *testing.T) {
	for dynamics, want := range map[string]bool{
		"x' = x + 0.0001":    true,
		"x' = 1.0001*x":      true,
		"x' = 0.99*x + 0.05": false,
		"x' = 0.999*x":       false,
		"x' = 2 - x":         false,
	} {
		machine := newMachine(t, fixture.Problem{Dynamics: dynamics, Initial: "x == 0.5", Formula: "forall p. G x[p] <= 10"})
		if got := machine.ClosesIn(machine.Pool(t.Context(), 1)[0], horizons[len(horizons)-1]); got != want {
			t.Errorf("%s: got %v", dynamics, got)
		}
	}
}

func TestACancelledSearchYieldsNothing(t *testing.T) {
	machine := newMachine(t, resonance)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := slices.Collect(Violations(ctx, machine, 1)); len(got) > 0 {
		t.Errorf("got %+v", got)
	}
}
