package fixedrun

import (
	"errors"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

// refute holds a run that is found to the exact checker.
func refute(t *testing.T, p fixture.Problem, horizons ...int) (*v1alpha1.Counterexample, error) {
	t.Helper()
	problem := p.Compile(t)
	argument, facts, err := Find(t.Context(), prover.New(problem), problem.Negated(), Budget{Horizons: horizons, Work: 1 << 19})
	if err != nil {
		return nil, err
	}
	whole := &proof.Proof{Format: proof.Format, Negation: argument, Facts: facts}
	if err := proof.Check(t.Context(), problem, whole); err != nil {
		t.Fatal(err)
	}
	shown, err := evidence.Of(t.Context(), problem, whole)
	return shown.Counterexample, err
}

func lateLeak(tolerance string) fixture.Problem {
	return fixture.Problem{
		Dynamics: "x' = 0.95*x + 0.05*(b + w); b' = b", Inputs: "-1 <= w <= 1", Initial: "x == 0 && 0 <= b <= 1",
		Formula: "forall p. exists q. b[p] >= 0.9 -> (b[q] <= 0.5 && G abs(x[p] - x[q]) <= " + tolerance + ")",
	}
}

// At best the gap is 0.5*(1 - 0.95^k) after k steps, which passes 0.4 at step 32.
func TestALateLeakIsFoundAtTheFirstStepAtWhichItCanShow(t *testing.T) {
	if _, err := refute(t, lateLeak("0.4"), 24); !errors.Is(err, errFollowed) {
		t.Errorf("within 24 steps, got %v", err)
	}
	shown, err := refute(t, lateLeak("0.4"), 34)
	if err != nil || shown.Step != 32 || !strings.HasPrefix(shown.Table[0], "step  x[p]") || !strings.HasPrefix(shown.Then, "No choice of q follows this past step 32.") {
		t.Errorf("got %+v and %v", shown, err)
	}
	if _, err := refute(t, lateLeak("0.5"), 34); !errors.Is(err, errFollowed) {
		t.Errorf("of a true formula, got %v", err)
	}
}

func TestNoPartnerFollows(t *testing.T) {
	for name, p := range map[string]fixture.Problem{
		"listed inputs that must bring the run to rest": {
			Dynamics: "x' = x + v + u/2; v' = v + u", Inputs: "u in {-0.2, 0, 0.2}", Domain: "0 <= x <= 5 && 0 <= v <= 0.6", Restrict: true,
			Formula: "forall p. exists q. x[p] <= 1 -> (x[q] > 1 && G abs(v[p] - v[q]) <= 0.01)",
		},
		"partners on either side of a secret": {
			Dynamics: "x' = x + u", Inputs: "-1 <= u <= 1", Domain: "-4 <= x <= 4", Restrict: true,
			Formula: "forall p. exists q. abs(x[p]) <= 1 -> (abs(x[q]) > 1 && G u[p] == u[q])",
		},
		"two leaders": {
			Dynamics: "o' = 0.9*o + 0.1*h + n", Inputs: "-1 <= h <= 1 && -1 <= n <= 1", Initial: "o == 0",
			Formula: "forall p. forall q. exists r. G (h[r] == h[p] && abs(o[r] - o[q]) <= 0.7)",
		},
		"a secret mode": {
			Dynamics: "x' = if m == 1 then 0.9*x + u else 0.8*x + u; m' = m", Inputs: "-1 <= u <= 1", Initial: "x == 0 && m in {0, 1}",
			Formula: "forall p. exists q. m[p] == 1 -> (m[q] == 0 && G abs(x[p] - x[q]) <= 1)",
		},
		"a function": {
			Dynamics: "a' = a + 0.3*w; w' = 0.85*w - 0.3*sin(a) + g*u; g' = g", Inputs: "-0.1 <= u <= 0.1", Initial: "a == 0 && w == 0 && g in {0.7, 1}",
			Formula: "forall p. exists q. g[p] == 1 -> (g[q] < 1 && G abs(a[p] - a[q]) <= 0.15)",
		},
	} {
		if shown, err := refute(t, p, 24); err != nil || shown == nil {
			t.Errorf("%s: got %v and %v", name, shown, err)
		}
	}
}

func TestAGoalThatCanAlwaysStillBeMetIsNotSearched(t *testing.T) {
	p := lateLeak("0")
	p.Formula = "forall p. exists q. F x[q] > x[p]"
	if _, err := refute(t, p, 24); !errors.Is(err, errEndless) {
		t.Errorf("got %v", err)
	}
}
