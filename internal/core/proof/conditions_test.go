package proof_test

import (
	"errors"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
)

// The last fact is true, and about x > 1 where an obligation has x >= 1.
func TestLedgerUsesAFactOnlyWhereItsSignsAreImplied(t *testing.T) {
	open := forge(t, system("", "0 <= x <= 1", "x' = x"), "forall p. G x[p] < 1")
	p := &proof.Proof{Format: proof.Format, Holds: barrier(open.set("x[p] < 1"))}
	p.Facts = must(prover.New(open.Problem).Facts(t.Context(), proof.Induction{Clauses: p.Holds.Product(open.Problem).Separation("", p.Holds.Barriers[0]), Sets: []model.Set{p.Holds.Barriers[0].Set}}.Obligations))
	weaker := must(proof.Unmarshal([]byte(`{"format":1,"facts":[{"constraints":["v0 - 1 > 0","v0 - 1 <= 0"],"positive":[0],"terms":[{"factors":[1],"constant":"1"}]}]}`)))
	p.Facts = append(p.Facts, weaker.Facts...)
	if !errors.Is(proof.Check(t.Context(), open.Problem, p), proof.ErrOpen) {
		t.Errorf("got %v, want %v", proof.Check(t.Context(), open.Problem, p), proof.ErrOpen)
	}
}

// The loop on the start state would assume the initial set at every step.
func TestNoEdgeEntersTheStart(t *testing.T) {
	a := &automaton.Automaton{States: 2, Accepting: []int{2}, Edges: []automaton.Edge{{From: 0, To: 0, Guard: yes}, {From: 0, To: 1, Guard: no}, {From: 1, To: 1, Guard: always}}}
	bounded(t, "x + w").holds(&proof.Argument{Automaton: a, Dead: []int{1}}, proof.ErrMalformed, "enters the start")
}

func TestWhatAWitnessKeepsIsProved(t *testing.T) {
	f := forge(t, system("0 <= w <= 1", "x == 0", "x' = x + w"), "exists p. G (w[p] == 1 && x[p] <= 2)")
	f.holds(f.safety(f.automaton(), "true", keeping(f.witness(0, "0", "1"), f.set("x[p] <= 2"))), proof.ErrOpen, "the witness keeps its relation")
}

// Both claims are false, and would follow if the next state of p, a step later, were taken for the present one of q.
func TestInvariantsAndRanksReadNoNextState(t *testing.T) {
	f := forge(t, system("-1 <= w <= 1", "x == 0 && y == 0", "x' = y", "y' = w"), "forall p. forall q. G x[q] <= 0 -> G x[p] <= 0")
	next := poly.Variable(f.Next(f.State(0, 0)))
	low := automaton.Guard{{{Atom: 0}, {Atom: 1}}}
	high := automaton.Guard{{{Atom: 0}, {Atom: 1, Negated: true}}}
	a := &proof.Argument{Dead: []int{1, 3}, Automaton: &automaton.Automaton{States: 3, Accepting: []int{4}, Edges: []automaton.Edge{
		{From: 0, To: 1, Guard: low}, {From: 0, To: 2, Guard: high}, {From: 1, To: 1, Guard: low}, {From: 1, To: 2, Guard: high}, {From: 2, To: 2, Guard: yes},
	}}}
	a.Invariants = []model.Set{{}, model.And(f.set("x[p] <= 0"), model.Where(next, model.NonPositive)), {}}
	f.holds(a, proof.ErrScope, "invariant")

	f = forge(t, system("", "0 <= x <= 2", "x' = x"), "forall p. forall q. F (x[p] != 2 || x[q] != 0)")
	a = &proof.Argument{Automaton: &automaton.Automaton{States: 2, Accepting: []int{1}, Edges: []automaton.Edge{{From: 0, To: 1, Guard: no}, {From: 1, To: 1, Guard: no}}}}
	a.Ranks = []proof.Rank{{Values: []model.Piecewise{{}, model.Smooth(poly.Variable(f.Next(f.State(0, 0))))}, Within: []int{1}, Falls: []int{1}, By: number("1")}}
	f.holds(a, proof.ErrScope, "rank 0")
}

// Both claims are true, and each proof is right but for a variable that the format does not allow there.
func TestInvariantsAndRanksReadOnlyCurrentStatesEvenWhereThatIsHarmless(t *testing.T) {
	f := bounded(t, "x/2 + w")
	f.holds(f.safety(f.automaton(), "x[p] <= 2 && w[p]^2 >= 0"), proof.ErrScope, "invariant")

	f = forge(t, system("0 <= w <= 1", "x == 5", "x' = x - 1 - w"), "forall p. F x[p] <= 0")
	a := &proof.Argument{Automaton: &automaton.Automaton{States: 2, Accepting: []int{1}, Edges: []automaton.Edge{{From: 0, To: 1, Guard: no}, {From: 1, To: 1, Guard: no}}}}
	a.Ranks = []proof.Rank{{Values: f.functions("w[p]", "x[p]"), Within: []int{1}, Falls: []int{1}, By: number("1")}}
	f.holds(a, proof.ErrScope, "rank 0")
}

func TestAUniversalTraceHasNoWitness(t *testing.T) {
	f := forge(t, system("", "0 <= x <= 2", "x' = x"), "forall p. x[p] <= 1")
	f.holds(f.safety(f.automaton(), "true", f.witness(0, "0", "")), proof.ErrMalformed, "one witness for each")
}
