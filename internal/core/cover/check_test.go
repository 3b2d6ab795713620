package cover

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

func TestLargeFrontsWaitTheirTurnOnAnyNumberOfCores(t *testing.T) {
	const jobs, fitting = Batch + 100, 64
	large := []Front{{Zonotope: &Zonotope{generators: make([]float64, maxVolume/fitting)}}}
	for _, cores := range []int{1, 3, 16} {
		k := &checker{steppers: make(Steppers, cores)}
		var done atomic.Int64
		placed := 0
		err := k.follow(t.Context(), jobs, func(*Stepper, int) ([]Front, error) {
			done.Add(1)
			return large, nil
		}, func(job int, fronts []Front) error {
			if waiting := int(done.Load()) - placed; job != placed || len(fronts) != 1 || waiting > fitting+cores {
				t.Fatalf("on %d cores, job %d comes in place %d, while %d wait", cores, job, placed, waiting)
			}
			placed++
			return nil
		})
		if err != nil || placed != jobs || done.Load() != jobs {
			t.Errorf("on %d cores, %d jobs were done and %d placed: %v", cores, done.Load(), placed, err)
		}
	}
}

// fleeting ends once it has been asked so many times.
type fleeting struct {
	context.Context
	looks int
}

func (c *fleeting) Err() error {
	c.looks--
	if c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestAStepEndsWithItsContext(t *testing.T) {
	problem := fixture.Problem{Dynamics: "x' = w", Inputs: "w == 0", Formula: "forall p. G x[p] <= 0"}.Compile(t)
	halved := Chart{Axes: []Axis{{Var: 1, Form: poly.Variable(1), Halvings: 5}}}
	m, err := NewMachine(t.Context(), &Setting{Problem: problem, Automaton: endless(), Rest: model.Nothing()}, &Cover{Charts: []Chart{halved}, Edges: [][]int{nil, {0}, {0}}})
	if err != nil {
		t.Fatal(err)
	}
	from := []Front{{FromBox(nil), []Run{{State: 1}}}}
	if _, err := m.Stepper().Complete(&fleeting{t.Context(), 3}, from, &Plan{Steps: 1}, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
