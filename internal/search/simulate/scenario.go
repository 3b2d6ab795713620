package simulate

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	maxSamplers = 32
	// corners is how many extreme points are drawn from the first sampler of a kind, and a quarter of it from the others.
	corners = 32
)

// Choice is the starts, or one step's inputs, of all traces, with the region in which they may be moved.
type Choice struct {
	Region *numeric.Sampler
	At     numeric.Point
}

// Mimicry says how the universal traces answer an existential one.
type Mimicry int

const (
	independent Mimicry = iota
	// tied takes each value that an equality of the formula asks for.
	tied
	// copying takes all the values of the trace before.
	copying
	// shadowing is for the traces before the first existential one. They take the values that it would otherwise have had.
	shadowing
)

// Scenario is what the universal traces do: after Stem, their inputs go round Loop. It is never changed once made.
type Scenario struct {
	Start      Choice
	Stem, Loop []Choice
	Mimic      Mimicry
}

// Input returns the inputs of a step.
func (s *Scenario) Input(step int) Choice {
	if step < len(s.Stem) {
		return s.Stem[step]
	}
	return s.Loop[(step-len(s.Stem))%len(s.Loop)]
}

// unrolled returns a copy whose stem has at least the given length.
func (s *Scenario) unrolled(length int) *Scenario {
	copied := &Scenario{Start: s.Start, Mimic: s.Mimic, Stem: make([]Choice, max(length, len(s.Stem))), Loop: make([]Choice, len(s.Loop))}
	for t := range copied.Stem {
		copied.Stem[t] = s.Input(t)
	}
	for k := range copied.Loop {
		copied.Loop[k] = s.Input(len(copied.Stem) + k)
	}
	return copied
}

// samplers holds some points of each region from which starts, or inputs, are drawn.
type samplers struct {
	ready          bool
	starts, inputs [][]Choice
}

// prepare draws from the initial and input sets, and from their parts in which a guard or a branch of
// the dynamics holds. Those parts may be thin: a premise is often an equality.
func (m *Machine) prepare(ctx context.Context) *samplers {
	if m.samplers.ready {
		return m.samplers
	}
	system, traces := &m.Problem.System, len(m.Problem.Prefix)
	var first, later []model.Set
	for _, edge := range m.Violations.Edges {
		if later = append(later, m.Problem.Guard(edge.Guard)); edge.From == automaton.Start {
			first = append(first, m.Problem.Guard(edge.Guard))
		}
	}
	branches := m.branches()
	*m.samplers = samplers{
		ready:  true,
		starts: m.draw(ctx, m.states, system.OnTraces(0, traces, system.Starts()), slices.Concat(first, []model.Set{model.Everything()}, branches)),
		inputs: m.draw(ctx, m.inputs, system.OnTraces(0, traces, system.InputSet), slices.Concat([]model.Set{model.Everything()}, later, branches)),
	}
	return m.samplers
}

func (m *Machine) branches() (sets []model.Set) {
	for trace := range m.Problem.Prefix {
		for _, f := range m.Problem.Dynamics {
			for _, piece := range f.Pieces() {
				if !piece.On.IsEverything() && len(sets) < maxSamplers {
					sets = append(sets, piece.On.Rename(m.Problem.OnTrace(trace)))
				}
			}
		}
	}
	return sets
}

// draw samples the parts of a set in which each of some conditions holds, as far as those read just the
// given variables of universal traces.
func (m *Machine) draw(ctx context.Context, vars []poly.Var, within model.Set, conditions []model.Set) (drawn [][]Choice) {
	random, seen := numeric.Seeded(), map[string]bool{}
	for _, condition := range conditions {
		condition = condition.Relaxed(func(v poly.Var) bool {
			return slices.Contains(vars, v) && !m.Problem.Prefix[m.Problem.TraceOf(v)].Exists
		})
		if seen[condition.String()] {
			continue
		}
		seen[condition.String()] = true
		cases, _ := m.Scaling.Region().Cases(ctx, within, condition)
		// Of many cases, take some from all over the list.
		if len(cases) > maxSamplers/2 {
			random.Shuffle(len(cases), func(i, j int) { cases[i], cases[j] = cases[j], cases[i] })
			cases = cases[:maxSamplers/2]
		}
		for _, r := range cases {
			if len(drawn) >= maxSamplers || ctx.Err() != nil {
				return drawn
			}
			if sampler, found := r.Sampler(vars); found {
				drawn = append(drawn, points(sampler, vars, corners/min(1+len(drawn), 4), random))
			}
		}
	}
	return drawn
}

// points lists the middle of a region and its different corners.
func points(sampler *numeric.Sampler, vars []poly.Var, count int, random *rand.Rand) []Choice {
	choices := []Choice{{sampler, sampler.Middle()}}
	for range min(count, 4<<min(len(vars), 8)) {
		at := sampler.Corner(random)
		if !slices.ContainsFunc(choices, func(c Choice) bool {
			return !slices.ContainsFunc(vars, func(v poly.Var) bool { return max(c.At[v]-at[v], at[v]-c.At[v]) > 1e-9 })
		}) {
			choices = append(choices, Choice{sampler, at})
		}
	}
	return choices
}

// pick returns one of a region's points, or now and then one between two of them.
func pick(choices []Choice, random *rand.Rand) Choice {
	c := choices[random.IntN(len(choices))]
	if random.IntN(5) == 0 {
		c.At = c.Region.Toward(c.At, choices[random.IntN(len(choices))].At, random.Float64())
	}
	return c
}

// Pool returns up to count different scenarios: corners of each region of starts, under constant,
// alternating and switching inputs. It is empty if no start or no input was found.
func (m *Machine) Pool(ctx context.Context, count int) (pool []*Scenario) {
	s, random := m.prepare(ctx), numeric.Seeded()
	if len(s.starts) == 0 || len(s.inputs) == 0 {
		return nil
	}
	followed := slices.ContainsFunc(m.Problem.Existential(), func(trace int) bool {
		return trace+1 < len(m.Problem.Prefix) && !m.Problem.Prefix[trace+1].Exists
	})
	seen := map[string]bool{}
	for k := range count {
		starts, inputs := s.starts[k%len(s.starts)], s.inputs[random.IntN(len(s.inputs))]
		scenario := &Scenario{Start: pick(starts, random), Loop: []Choice{pick(inputs, random)}}
		if followed {
			scenario.Mimic = []Mimicry{tied, independent, tied, copying, tied}[k%5]
		}
		if turn := k / len(s.starts); turn < len(starts) {
			scenario.Start = starts[turn]
		}
		switch shape := random.IntN(4); {
		case k < count/2 && k%2 == 0:
			scenario.Loop[0] = inputs[k/2%len(inputs)]
		case shape == 0:
			scenario.Loop = append(scenario.Loop, pick(s.inputs[random.IntN(len(s.inputs))], random))
		case shape == 1:
			for range 4 {
				scenario.Stem = append(scenario.Stem, slices.Repeat([]Choice{pick(inputs, random)}, 1+random.IntN(4))...)
			}
		}
		if key := m.fingerprint(scenario); !seen[key] {
			seen[key], pool = true, append(pool, scenario)
		}
	}
	// A witness that must get away from an earlier trace loses to one that foresees its moves.
	if existential := m.Problem.Existential(); len(existential) > 0 && existential[0] > 0 && !m.finitary && len(pool) > 0 {
		pool = append(pool, &Scenario{Start: pool[0].Start, Loop: pool[0].Loop, Mimic: shadowing})
	}
	return pool
}

// fingerprint is the same for scenarios in which the universal traces begin alike.
func (m *Machine) fingerprint(s *Scenario) string {
	var values []float32
	add := func(c Choice, vars []poly.Var) {
		for _, v := range vars {
			if !m.Problem.Prefix[m.Problem.TraceOf(v)].Exists {
				values = append(values, float32(c.At[v]))
			}
		}
	}
	add(s.Start, m.states)
	for t := range 6 {
		add(s.Input(t), m.inputs)
	}
	return fmt.Sprint(s.Mimic, values)
}
