package proof_test

import (
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
)

// Every claim here is false, unless its cover is accepted. Each cover would pass but for one condition.

var planned = cover.LeafOf(0)

func axis(v poly.Var, form, low, high string) cover.Axis {
	return cover.Axis{Var: v, Form: polynomial(form), Low: number(low), High: number(high)}
}

func chart(axes ...cover.Axis) cover.Chart { return cover.Chart{Axes: axes} }

// starts gives the k-th chart the k-th plan.
func starts(charts ...cover.Chart) (all []cover.Start) {
	for k, c := range charts {
		all = append(all, cover.Start{Chart: c, Tree: cover.Tree{cover.LeafOf(k)}})
	}
	return all
}

// from tracks the first state from a range, for one step, and has no cells.
func from(low, high string) *proof.Cover {
	return &proof.Cover{Cover: cover.Cover{
		States: []poly.Var{0}, Starts: starts(chart(axis(0, "v0", low, high))), Charts: make([]cover.Chart, 1), Plans: []cover.Plan{{Steps: 1}},
	}}
}

func into(c *proof.Cover, low, high float64, tree ...int32) *proof.Cover {
	c.Box, c.Cells = []interval.Float{{Low: low, High: high}}, tree
	return c
}

func following(c *proof.Cover, plans ...cover.Plan) *proof.Cover {
	c.Plans = plans
	return c
}

// covering is the argument in which every edge has the first chart.
func covering(a *automaton.Automaton, c *proof.Cover, witnesses ...proof.Witness) *proof.Argument {
	c.Edges = slices.Repeat([][]int{{0}}, len(a.Edges))
	return &proof.Argument{Automaton: a, Cover: c, Witnesses: witnesses}
}

func (f forger) covers(c *proof.Cover, want error, text string) {
	f.Helper()
	f.holds(covering(f.automaton(), c), want, text)
}

// alone is a forger for one trace of one state with no input.
func alone(t *testing.T, initial, next, body string) forger {
	return forge(t, system("", initial, "x' = "+next), "forall p. "+strings.ReplaceAll(body, "x", "x[p]"))
}

func climbing(t *testing.T) forger { return alone(t, "x == 0", "x + 1", "G x <= 5") }

// invariance accepts the violations of G of atom 0, and is deterministic.
func invariance() *automaton.Automaton { return barrier(model.Set{}).Automaton }

// persistence accepts the violations of F G of atom 0.
func persistence() *automaton.Automaton {
	return &automaton.Automaton{States: 2, Accepting: []int{1}, Edges: []automaton.Edge{{From: 0, To: 1, Guard: always}, {From: 1, To: 1, Guard: no}, {From: 1, To: 1, Guard: yes}}}
}

func each(t *testing.T, forgeries map[string]func(*testing.T)) {
	for name, forgery := range forgeries {
		t.Run(name, forgery)
	}
}

func TestChartsHoldEveryStartAndInput(t *testing.T) {
	const uncharted = "is taken within its charts"
	each(t, map[string]func(*testing.T){
		"true": func(t *testing.T) {
			alone(t, "0 <= x <= 1", "x/2", "G x <= 2").covers(into(from("0", "1"), 0, 1, planned), nil, "")
		},
		"a start": func(t *testing.T) {
			alone(t, "0 <= x <= 3", "x/2", "G x <= 2").covers(into(from("0", "1"), 0, 1, planned), proof.ErrOpen, uncharted)
		},
		"an input": func(t *testing.T) {
			c := following(from("0", "0"), cover.Plan{Steps: 3})
			c.Charts[0] = chart(axis(1, "v1", "0", "1"))
			forge(t, system("0 <= w <= 3", "x == 0", "x' = x"), "forall p. X w[p] <= 2").covers(c, proof.ErrOpen, uncharted)
		},
		"a case": func(t *testing.T) {
			c := from("0", "3")
			c.Starts[0].Chart.Case = cubes.Parse(t, "v0 - 2 <= 0")
			alone(t, "0 <= x <= 3", "x", "x <= 2").covers(c, proof.ErrOpen, uncharted)
		},
		"another constraint": func(t *testing.T) {
			c := from("0", "3")
			c.Starts[0].Chart.Case = cubes.Parse(t, "v0 - 3 <= 0")
			alone(t, "0 <= x <= 3", "x", "x <= 2").covers(c, cover.ErrAccepts, "")
		},
		"a halving": func(t *testing.T) {
			c := following(from("0", "0"), cover.Plan{Steps: 3})
			c.Charts[0] = chart(axis(1, "v1", "0", "3"))
			c.Charts[0].Axes[0].Halvings = 1
			forge(t, system("0 <= w <= 3", "x == 0", "x' = x"), "forall p. X w[p] <= 2").covers(c, cover.ErrAccepts, "")
		},
		"no equation": func(t *testing.T) {
			c := from("0", "0")
			c.Starts = starts(chart(axis(0, "v1", "0", "0")))
			forge(t, system("w == 0", "x == 1", "x' = x + w"), "forall p. x[p] <= 0").covers(c, cover.ErrMalformed, "does not determine")
		},
		"two axes": func(t *testing.T) {
			c := from("0", "0")
			c.Starts = starts(chart(axis(0, "v0", "1", "1"), axis(0, "v0 - 1", "0", "0")))
			alone(t, "x == 1", "x", "x <= 0").covers(c, cover.ErrChart, "")
		},
		// The next x is where a chart keeps its coordinate, and each case fails there.
		"a next state": func(t *testing.T) {
			c := following(from("0", "0"), cover.Plan{Steps: 1}, cover.Plan{Steps: 1})
			c.Starts = starts(
				cover.Chart{Axes: []cover.Axis{axis(0, "v0", "1", "1")}, Case: cubes.Parse(t, "v1 <= 0")},
				cover.Chart{Axes: []cover.Axis{axis(0, "-v0", "-1", "-1")}, Case: cubes.Parse(t, "v1 > 0")})
			alone(t, "x == 1", "x", "x <= 0").covers(c, cover.ErrChart, "")
		},
		"a tracked coordinate": func(t *testing.T) {
			f := alone(t, "x == 0", "x", "X x <= -5")
			c := following(from("0", "0"), cover.Plan{Steps: 2})
			c.States, c.Charts[0] = []poly.Var{1}, chart(axis(0, "v0 + 10", "10", "10"))
			a := covering(f.automaton(), c)
			a.Reach = proof.Reach{f.set("x[p] == 0")}
			f.holds(a, cover.ErrMalformed, "no current state")
		},
	})
}

func TestCellsAreClosed(t *testing.T) {
	const unvisited = cover.Unvisited
	each(t, map[string]func(*testing.T){
		"no cells": func(t *testing.T) { climbing(t).covers(from("0", "0"), cover.ErrOpen, "") },
		"above":    func(t *testing.T) { climbing(t).covers(into(from("0", "0"), 0, 2, planned), cover.ErrOpen, "") },
		"unvisited": func(t *testing.T) {
			climbing(t).covers(into(from("0", "0"), 0, 8, 0, planned, unvisited), cover.ErrOpen, "")
		},
		"on a cut": func(t *testing.T) {
			climbing(t).covers(into(from("0", "0"), 0, 2, 0, unvisited, unvisited), cover.ErrOpen, "")
		},
		"lower": func(t *testing.T) {
			climbing(t).covers(into(from("0", "0"), 0, 4, 0, unvisited, unvisited), cover.ErrOpen, "")
		},
		"below": func(t *testing.T) {
			alone(t, "x == 0", "x - 1", "G x >= -5").covers(into(from("0", "0"), -2, 0, planned), cover.ErrOpen, "")
		},
		"no step": func(t *testing.T) {
			climbing(t).covers(following(into(from("0", "0"), 0, 2, planned), cover.Plan{}), cover.ErrMalformed, "steps")
		},
		"half a start": func(t *testing.T) {
			c := from("0", "4")
			c.Starts[0].Tree = cover.Tree{0, planned}
			alone(t, "0 <= x <= 4", "x", "x <= 3").covers(c, cover.ErrMalformed, "lacks a half")
		},
		"a start with no plan": func(t *testing.T) {
			c := from("0", "4")
			c.Starts[0].Tree = cover.Tree{0, planned, unvisited}
			alone(t, "0 <= x <= 4", "x", "x <= 3").covers(c, cover.ErrMalformed, "no plan")
		},
		"started again": func(t *testing.T) { climbing(t).covers(into(from("0", "0"), 1, 1, planned), cover.ErrOpen, "") },
		"witnessed again": func(t *testing.T) {
			f := forge(t, system("", "x == 0", "x' = x + 1"), "exists p. G x[p] <= 5")
			f.holds(covering(f.automaton(), into(from("0", "0"), 1, 1, planned), f.witness(0, "0", "")), cover.ErrOpen, "")
		},
		"a remainder": func(t *testing.T) {
			alone(t, "-1 <= x <= 1", "x^2", "X x <= 0.5").covers(following(from("-1", "1"), cover.Plan{Steps: 2}), cover.ErrAccepts, "")
		},
		"in pieces": func(t *testing.T) {
			for cuts := range 2 {
				c := following(from("-1", "1"), cover.Plan{Steps: 1, Cuts: cuts})
				c.States, c.Cells = []poly.Var{0, 1}, cover.Tree{planned}
				c.Box = []interval.Float{{Low: -1, High: 0.5}, {Low: -1, High: 1}}
				forge(t, system("", "-1 <= x <= 1", "x' = x", "y' = x"), "forall p. X x[p] <= 0.5").covers(c, cover.ErrOpen, "")
			}
		},
		"no bound": func(t *testing.T) {
			alone(t, "x == 0", "1/x", "X x <= 0").covers(following(from("0", "0"), cover.Plan{Steps: 2}), cover.ErrUnbounded, "")
		},
	})
}

func TestEveryPossibleEdgeIsTaken(t *testing.T) {
	for name, c := range map[string]struct{ initial, claim string }{
		"an atom":         {"0 <= x <= 3", "x <= 2"},
		"its negation":    {"0 <= x <= 3", "!(x > 2)"},
		"an intersection": {"0 <= x <= 3", "x <= 2 && x >= -1"},
		"a union":         {"0 <= x <= 3", "!(x > 2 || x < -1)"},
		"some traces":     {"x >= 0 && x^2 <= 4", "x <= 1"},
	} {
		t.Run(name, func(t *testing.T) { alone(t, c.initial, "x", c.claim).covers(from("0", "3"), cover.ErrAccepts, "") })
	}
}

func TestNoCycleOfCellsAccepts(t *testing.T) {
	each(t, map[string]func(*testing.T){
		"a loop": func(t *testing.T) {
			alone(t, "x == 0", "x", "F x > 2").covers(into(from("0", "0"), 0, 0, planned), cover.ErrAccepts, "accepting cycle")
		},
		"early in a plan": func(t *testing.T) {
			c := following(into(from("1", "1"), -1, -1, cover.LeafOf(1)), cover.Plan{Steps: 1}, cover.Plan{Steps: 2})
			alone(t, "x == 1", "-x", "F G x > 0").holds(covering(persistence(), c), cover.ErrAccepts, "accepting cycle")
		},
		"beside another edge": func(t *testing.T) {
			alone(t, "-1 <= x <= 1", "x", "F G x > 0").holds(covering(persistence(), into(from("-1", "1"), -1, 1, planned)), cover.ErrAccepts, "accepting cycle")
		},
		"by a Rabin pair": func(t *testing.T) {
			a := persistence()
			a.Accepting, a.Rabin = nil, []automaton.RabinPair{{Inf: []int{1}}}
			alone(t, "x == 0", "x", "F G x > 0").holds(covering(a, into(from("0", "0"), 0, 0, planned)), proof.ErrMalformed, "Büchi")
		},
	})
}

func TestAKnotComesBackWithoutAccepting(t *testing.T) {
	tied := func(low, high string, period int) *proof.Cover {
		return following(from(low, high), cover.Plan{Steps: 1, Period: period, Margin: []float64{0.5}})
	}
	each(t, map[string]func(*testing.T){
		"true":     func(t *testing.T) { alone(t, "-1 <= x <= 1", "x/4", "G x <= 5").covers(tied("-1", "1", 1), nil, "") },
		"drifting": func(t *testing.T) { climbing(t).covers(tied("0", "0", 1), cover.ErrOpen, "does not come back") },
		"growing": func(t *testing.T) {
			alone(t, "-1 <= x <= 1", "2*x", "G x <= 5").covers(tied("-1", "1", 1), cover.ErrOpen, "does not come back")
		},
		"backwards": func(t *testing.T) { climbing(t).covers(tied("0", "0", -1), cover.ErrMalformed, "steps") },
		"accepting": func(t *testing.T) {
			alone(t, "x == 0", "x/2", "F x > 2").covers(tied("0", "0", 1), cover.ErrAccepts, "comes back by an accepting edge")
		},
	})
}

// table has a start for each chart, which takes the control at the same place, for one step.
func table(charts []cover.Chart, controls ...string) *proof.Cover {
	c := &proof.Cover{Cover: cover.Cover{Starts: starts(charts...), Charts: make([]cover.Chart, 1), Controls: values(controls...)}}
	for k := range controls {
		c.Plans = append(c.Plans, cover.Plan{Steps: 1, Controls: []int{k}})
	}
	return c
}

func TestATableIsALegalStrategy(t *testing.T) {
	steered := system("-1 <= w <= 1", "x == 0", "x' = x + w")
	anywhere := make([]cover.Chart, 1)
	argue := func(t *testing.T, formula string, c *proof.Cover, want error) {
		f := forge(t, steered, formula)
		f.holds(covering(f.automaton(), c, f.witness(0, "0", "0")), want, "")
	}
	each(t, map[string]func(*testing.T){
		"true":    func(t *testing.T) { argue(t, "exists p. w[p] >= 1", table(anywhere, "1"), nil) },
		"illegal": func(t *testing.T) { argue(t, "exists p. w[p] >= 2", table(anywhere, "2"), proof.ErrControl) },
		"no control": func(t *testing.T) {
			argue(t, "exists p. w[p] >= 2", following(table(anywhere, "1"), cover.Plan{Steps: 1}), cover.ErrMalformed)
		},
		// Each chart has the control that takes it into the other.
		"in a case": func(t *testing.T) {
			charts := []cover.Chart{{Case: cubes.Parse(t, "v1 >= 0")}, {Case: cubes.Parse(t, "v1 < 0")}}
			argue(t, "exists p. w[p] >= 2", table(charts, "-1", "1"), cover.ErrChart)
		},
		"in an axis": func(t *testing.T) {
			charts := []cover.Chart{chart(axis(0, "v0 + v1", "0", "1")), chart(axis(0, "v0 + v1", "-1", "0"))}
			argue(t, "exists p. abs(x[p]) >= 0.5", table(charts, "-1", "1"), cover.ErrChart)
		},
		"before a forall": func(t *testing.T) {
			f := forge(t, system("w in Real", "x == -1 || x == 1", "x' = x"), "exists q. forall p. w[q]*x[p] > 0")
			charts := []cover.Chart{chart(axis(4, "v4", "-1", "-1")), chart(axis(4, "v4", "1", "1"))}
			f.holds(covering(f.automaton(), table(charts, "-1", "1"), f.witness(0, "1", "0")), proof.ErrTable, "")
		},
		"restricted": func(t *testing.T) {
			f := forge(t, restricted(steered, "x <= 0"), "exists p. w[p] >= 1")
			f.holds(covering(f.automaton(), table(anywhere, "1"), f.witness(0, "0", "0")), proof.ErrTable, "")
		},
		// The rest would assume what the witness keeps, which the table has left.
		"with a rest": func(t *testing.T) {
			f := forge(t, steered, "exists p. w[p] >= 1 && X x[p] <= 0")
			c := following(table(anywhere, "1"), cover.Plan{Steps: 2, Controls: []int{0}})
			c.States = []poly.Var{0}
			a := covering(f.automaton(), c, keeping(f.witness(0, "0", "0"), f.set("x[p] == 0")))
			f.holds(f.resting(a, "x[p] >= 1"), proof.ErrTable, "")
		},
		// The first mode is legal only at the start.
		"with modes": func(t *testing.T) {
			f := forge(t, system("0 <= w <= 1", "x == 0", "x' = 1"), "exists p. G w[p] >= x[p] + 1")
			f.holds(covering(invariance(), into(from("0", "0"), 1, 1, planned), f.witness(0, "0", "x[p] + 1", "0", "0")), proof.ErrMalformed, "one mode")
		},
	})
}

// resting gives a cover the rest which claims that no step at all is taken from a set, in any later state.
func (f forger) resting(a *proof.Argument, set string) *proof.Argument {
	rest := &proof.Rest{Set: f.set(set), Invariants: make([]model.Set, a.Automaton.States)}
	for state := 1; state < a.Automaton.States; state++ {
		rest.States = append(rest.States, state)
		rest.Invariants[state] = model.Nothing()
	}
	for i, edge := range must(a.Product(f.Problem).Resumed(rest)).Argument.Automaton.Edges {
		if edge.From != automaton.Start {
			rest.Dead = append(rest.Dead, i)
		}
	}
	a.Cover.Rest = rest
	return a
}

func TestARestIsProvedWhereItIsUsed(t *testing.T) {
	twoSteps := func(rest *proof.Rest) *proof.Cover {
		c := following(from("0", "0"), cover.Plan{Steps: 2})
		c.Rest = rest
		return c
	}
	// Once resumed, the edges 1 and 4 of invariance violate the atom.
	violating := []int{1, 4}
	each(t, map[string]func(*testing.T){
		"true": func(t *testing.T) {
			f := alone(t, "x == 0", "x - 1", "G x <= 5")
			low := f.set("x[p] <= 0")
			f.holds(covering(invariance(), twoSteps(&proof.Rest{Set: low, States: []int{1}, Invariants: []model.Set{{}, low, {}}, Dead: violating})), nil, "")
		},
		"a lasso": func(t *testing.T) {
			climbing(t).holds(covering(invariance(), twoSteps(&proof.Rest{States: []int{1}})), proof.ErrLasso, "")
		},
		"a dead edge": func(t *testing.T) {
			climbing(t).holds(covering(invariance(), twoSteps(&proof.Rest{States: []int{1}, Dead: violating})), proof.ErrOpen, "is never taken")
		},
		"another state": func(t *testing.T) {
			climbing(t).holds(covering(invariance(), twoSteps(&proof.Rest{})), cover.ErrOpen, "")
		},
		"another set": func(t *testing.T) {
			f := climbing(t)
			f.holds(f.resting(covering(invariance(), twoSteps(nil)), "false"), cover.ErrOpen, "")
		},
		"from the start": func(t *testing.T) {
			a := &automaton.Automaton{States: 3, Accepting: []int{2}, Edges: []automaton.Edge{{From: 0, To: 1, Guard: always}, {From: 1, To: 2, Guard: no}, {From: 2, To: 2, Guard: always}}}
			alone(t, "x == 0", "1", "X x <= 0").holds(covering(a, twoSteps(&proof.Rest{States: []int{1}, Dead: []int{2}})), proof.ErrOpen, "is never taken")
		},
		// The next x is the chart's coordinate to the cover, and 0 to the facts.
		"a next state": func(t *testing.T) {
			f := alone(t, "x == 0", "x", "X x <= -5")
			a := f.resting(covering(f.automaton(), twoSteps(nil)), "true")
			a.Cover.Rest.Set = model.All(cubes.Parse(t, "v1 - 5 >= 0"))
			a.Cover.Charts[0] = chart(axis(0, "v0 + 10", "10", "10"))
			a.Reach = proof.Reach{f.set("x[p] == 0")}
			f.holds(a, proof.ErrScope, "the set of the rest")
		},
	})
}
