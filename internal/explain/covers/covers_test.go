package covers

import (
	"math"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

// upAndAbout goes up twice, and then down and up for ever.
func upAndAbout(t *testing.T) *Layout {
	t.Helper()
	problem := fixture.Problem{Dynamics: "x' = x + u", Inputs: "abs(u) <= 1", Initial: "x == 0", Formula: "exists q. G x[q] <= 3"}.Compile(t)
	layout, err := Read(problem, &proof.Argument{
		Automaton: &automaton.Automaton{States: 1},
		Witnesses: proof.Witnesses{{Modes: make([]proof.Mode, 1)}},
		Cover: &proof.Cover{Cover: cover.Cover{
			States:   problem.StateVars(0),
			Starts:   []cover.Start{{Tree: cover.Tree{cover.LeafOf(0)}}},
			Plans:    []cover.Plan{{Steps: 2, Period: 2, Controls: []int{0, 0, 1, 0}}},
			Controls: [][]poly.Poly{{poly.Int(1)}, {poly.Int(-1)}},
		}},
	})
	if err != nil {
		t.Fatal(err)
	}
	return layout
}

func TestATableHasARowForEachStretch(t *testing.T) {
	const want = "leaf,kind,first step,steps,u[q],then\n1,start,0,2,1,next row\n1,start,2,1,-1,next row\n1,start,3,1,1,repeat from step 2\n"
	var got strings.Builder
	if err := upAndAbout(t).WriteTable(&got); err != nil || got.String() != want {
		t.Errorf("got %v and\n%s", err, &got)
	}
}

func TestASteeredRunGoesRoundThePeriod(t *testing.T) {
	layout := upAndAbout(t)
	scaling := numeric.NewScaling(layout.setting.Problem)
	x := layout.States[0]
	start := scaling.Origin()
	start[x] = layout.setting.Problem.Enclose(scaling.Scaled(x, poly.Poly{})).Low
	want := []float64{0, 1, 2, 1, 2, 1, 2}
	run := layout.Steer(scaling, []numeric.Point{start}, len(want))
	for step, value := range want {
		if got := scaling.Value(x, run[step][x]); math.Abs(got-value) > numeric.Tolerance {
			t.Errorf("step %d: got %g, want %g", step, got, value)
		}
	}
}
