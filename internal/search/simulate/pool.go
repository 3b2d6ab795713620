package simulate

import (
	"context"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// The shapes of a scenario's inputs, which are equally likely.
const (
	alternatingInputs = iota
	switchingInputs
	// The other two keep them constant.
	shapes = 4
)

const (
	// switches is how many values switching inputs take before they settle, and longestSwitch the most steps of each.
	switches      = 4
	longestSwitch = 4
	// fingerprintSteps is how many first inputs tell two scenarios apart.
	fingerprintSteps = 6
)

// responses are taken in turn where a universal trace follows an existential one.
var responses = []Response{tied, independent, tied, copying, tied}

// Pool returns about count different scenarios at most: corners of each region of starts, under constant,
// alternating and switching inputs. It is empty if no start or no input was found.
func (m *Machine) Pool(ctx context.Context, count int) (pool []*Scenario) {
	regions := m.prepare(ctx)
	if regions.isEmpty() {
		return nil
	}
	random := numeric.Seeded()
	seen := map[string]bool{}
	for k := range count {
		starts := regions.starts[k%len(regions.starts)]
		inputs := oneOf(regions.inputs, random)
		scenario := &Scenario{Start: starts.pick(random), Loop: []Choice{inputs.pick(random)}}
		if !m.Problem.IsForallExists() {
			scenario.Response = responses[k%len(responses)]
		}
		// Each landmark of the starts comes once before any comes by chance.
		if turn := k / len(regions.starts); turn < len(starts) {
			scenario.Start = starts[turn]
		}
		shape := random.IntN(shapes)
		switch {
		case k < count/2 && k%2 == 0: // a quarter of the pool holds each landmark of the inputs in turn
			scenario.Loop[0] = inputs[k/2%len(inputs)]
		case shape == alternatingInputs:
			scenario.Loop = append(scenario.Loop, m.RandomInput(ctx, random))
		case shape == switchingInputs:
			for range switches {
				held := []Choice{inputs.pick(random)}
				scenario.Stem = append(scenario.Stem, slices.Repeat(held, 1+random.IntN(longestSwitch))...)
			}
		}
		if key := m.fingerprint(scenario); !seen[key] {
			seen[key] = true
			pool = append(pool, scenario)
		}
	}
	// A witness that must get away from an earlier trace loses to one that foresees its moves.
	hasEarlierTrace := !m.Problem.IsUniversal() && !m.Problem.Prefix[0].Exists
	if hasEarlierTrace && !m.finitary && len(pool) > 0 {
		pool = append(pool, &Scenario{Start: pool[0].Start, Loop: pool[0].Loop, Response: shadowing})
	}
	return pool
}

// fingerprint is the same for scenarios in which the universal traces begin alike.
func (m *Machine) fingerprint(s *Scenario) string {
	var values []float32
	add := func(c Choice, vars []poly.Var) {
		for _, v := range vars {
			if !m.isExistential(v) {
				values = append(values, float32(c.At[v]))
			}
		}
	}
	add(s.Start, m.states)
	for t := range fingerprintSteps {
		add(s.Input(t), m.inputs)
	}
	return fmt.Sprint(s.Response, values)
}
