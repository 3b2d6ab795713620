package finite_test

import (
	"context"
	"errors"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

func compile(t *testing.T, limits finite.Limits, p fixture.Problem) (*finite.Model, error) {
	t.Helper()
	return finite.New(finite.NewMeter(t.Context(), limits), p.Compile(t))
}

func still(initial string) fixture.Problem {
	return fixture.Problem{Dynamics: "x' = x; y' = y", Initial: initial, Formula: "forall p. G x[p] <= y[p]"}
}

func TestFiniteSetsAreListedHoweverTheyAreWritten(t *testing.T) {
	for initial, want := range map[string]int{
		"x in {0, 2, 5} && y in 0..6":                                                         21,
		"(x == 0 && y == x) || (y == 1 && x == y + 1) || (x == 0 && y == 0)":                  2,
		"x + y == 1 && x - y == 0.5":                                                          1,
		"x*(x - 1) == 0 && y^2 == 4*x":                                                        3,
		"(2*x - 1)^2*(x + 7)*(x - 5000)*(x^2 + 1) == 0 && y^3 == 8*y^2":                       6,
		"x == floor(x) && -2.5 <= x < 3 && y == x":                                            5,
		"mod(x, 2) == 1 && abs(x) <= 4 && 4*y == floor(4*y) && 0 < y < 1":                     12,
		"x == floor(x) && y == floor(y) && x >= 0 && y >= 0 && x + y <= 3":                    10,
		"x == floor(x) && y == floor(y) && x^2 + y^2 <= 4":                                    13,
		"abs(x) == 1 && max(y, 0) == 2":                                                       2,
		"x >= 1 && x <= 1 && y^2 <= 0":                                                        1,
		"0 <= x <= 5 && (x <= 0 || x >= 5) && y == 1/(x + 1)":                                 2,
		"(5*x + y) in {3, 7} && x in 0..4 && y in 0..4":                                       2,
		"x in 0..9 && x != 4 && sin(x) > 0 && y == 1e30":                                      6,
		"y == 0 && (x == 1 || x > 2 && x < 2)":                                                1,
		"y == 0 && (x == 1 || x == 2*x + y + 1 && x == 0 || x + y == 3 && x + y == 4)":        1,
		"x in {0, 1} && (x == 0 -> y in {1, 2}) && (x == 1 -> y == floor(y) && 0 <= y <= 10)": 13,
	} {
		m, err := compile(t, finite.CheckLimits, still(initial))
		if err != nil {
			t.Errorf("%s: %v", initial, err)
			continue
		}
		if space, err := m.Explore(0); err != nil || len(space.Starts) != want {
			t.Errorf("%s has %d points, want %d: %v", initial, len(space.Starts), want, err)
		}
	}
}

func TestOtherSetsAreNotTakenForFinite(t *testing.T) {
	for initial, want := range map[string]error{
		"y == 0":                                     finite.ErrNotFinite,
		"y == 0 && 0 <= x <= 1":                      finite.ErrNotFinite,
		"y == 0 && x == floor(x) && x >= 0":          finite.ErrNotFinite,
		"y == 0 && floor(x) == 1":                    finite.ErrNotFinite,
		"y == 0 && x*(x^2 - 2) == 0":                 finite.ErrNotFinite,
		"y == 0 && x == pi":                          finite.ErrNotFinite,
		"y == 0 && x == 1/y":                         finite.ErrNotFinite,
		"y in {0, 1} && x*y == 0":                    finite.ErrNotFinite,
		"x == y && 0 <= x <= 1":                      finite.ErrNotFinite,
		"x == 0 || y == 0":                           finite.ErrNotFinite,
		"y == 0 && x in {0, 1} && 1/x > 0":           finite.ErrInexact,
		"y == 0 && x == floor(x) && 0.2 <= x <= 0.8": finite.ErrEmpty,
	} {
		if _, err := compile(t, finite.CheckLimits, still(initial)); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", initial, err, want)
		}
	}
}

func TestExplorationEndsAtItsLimits(t *testing.T) {
	for _, c := range []struct {
		law    string
		limits finite.Limits
		want   error
	}{
		{"x + 1", finite.Limits{Work: 1 << 16, Bytes: 1 << 30}, finite.ErrTooLong},
		{"x + 1", finite.Limits{Work: 1 << 30, Bytes: 1 << 16}, finite.ErrTooWide},
		{"x^2 + 1", finite.CheckLimits, finite.ErrTooLarge},
		{"sin(x + 1)", finite.CheckLimits, finite.ErrInexact},
		{"if 1/x > 0 then 1 else 0", finite.CheckLimits, finite.ErrInexact},
		{"if x == 0 then 3 else floor(10*sin(x)) + 1/x*x", finite.CheckLimits, nil},
	} {
		m, _ := compile(t, c.limits, fixture.Problem{Dynamics: "x' = " + c.law, Initial: "x == 0", Formula: "forall p. G x[p] >= 0"})
		if _, err := m.Explore(0); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", c.law, err, c.want)
		}
	}
}

func TestACheckHonoursItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := new(finite.Certificate).Check(ctx, still("x == 0 && y == 0").Compile(t)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestLongAndShortNumbersMakeTheSameStates(t *testing.T) {
	// The state passes through numbers of more than 32 and 64 bits, and comes back to its start.
	m, _ := compile(t, finite.CheckLimits, fixture.Problem{Dynamics: "x' = if x > 1e20 then x/2^70 else 2*x", Initial: "x == 1/3", Formula: "forall p. G x[p] >= 0"})
	if space, err := m.Explore(0); err != nil || len(space.Out) != 71 {
		t.Errorf("got %d states and %v", len(space.Out), err)
	}
}

func TestATraceTracksOnlyWhatMatters(t *testing.T) {
	m, _ := compile(t, finite.CheckLimits, fixture.Problem{
		Dynamics: "x' = mod(x + u, 6); clock' = clock + x + w", Inputs: "u in {0, 1} && w in 0..99", Initial: "x in 0..1 && clock == x", Formula: "forall p. G F mod(x[p], 2) == 0",
	})
	space, err := m.Explore(0)
	if quotient, _ := space.Quotient(m.Meter); err != nil || len(space.Out) != 6 || len(quotient.Out) != 2 {
		t.Errorf("got %d states in %d classes, and %v", len(space.Out), len(quotient.Out), err)
	}
}
