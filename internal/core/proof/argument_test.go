package proof_test

import (
	"errors"
	"math/big"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
)

var (
	yes, no = automaton.Guard{{{Atom: 0}}}, automaton.Guard{{{Atom: 0, Negated: true}}}
	always  = automaton.Guard{{}}
)

// barrier is the argument for G of atom 0, by one barrier.
func barrier(set model.Set) *proof.Argument {
	return &proof.Argument{
		Automaton: &automaton.Automaton{States: 3, Accepting: []int{4}, Edges: []automaton.Edge{
			{From: 0, To: 1, Guard: yes}, {From: 0, To: 2, Guard: no}, {From: 1, To: 1, Guard: yes}, {From: 1, To: 2, Guard: no}, {From: 2, To: 2, Guard: always},
		}},
		Dead: []int{1}, Barriers: []proof.Barrier{{Set: set, From: []int{0}, Avoid: []int{3}}},
	}
}

func bounded(t *testing.T, dynamics string) forger {
	return forge(t, system("0 <= w <= 1", "0 <= x <= 1", "x' = "+dynamics), "forall p. G x[p] <= 2")
}

func TestBarriersMustBeEnteredKeptAndExcluding(t *testing.T) {
	f := bounded(t, "x/2 + w")
	f.holds(barrier(f.set("x[p] <= 2")), nil, "")
	f.holds(barrier(f.set("x[p] + w[p] <= 2")), proof.ErrScope, "barrier 0")
	f = bounded(t, "x + 0*w")
	f.holds(barrier(f.set("x[p] <= 0.5")), proof.ErrOpen, "edge 0 leads into barrier 0")
	f = bounded(t, "x + w")
	f.holds(barrier(f.set("x[p] <= 2")), proof.ErrOpen, "edge 2 keeps barrier 0")
	f.holds(barrier(model.Everything()), proof.ErrOpen, "excludes edge 3")
	dropped := barrier(model.Everything())
	dropped.Barriers = nil
	f.holds(dropped, proof.ErrLasso, "")
	dropped.Automaton.Edges[0].To = automaton.Start
	f.holds(dropped, proof.ErrMalformed, "enters the start")
}

func TestInvariantsMustHoldAtTheStartAndAlongEachEdge(t *testing.T) {
	f := bounded(t, "x + w")
	a := f.safety(f.automaton(), "x[p] <= 2")
	f.holds(a, proof.ErrOpen, "leads into invariant")
	for state := range a.Invariants {
		a.Invariants[state] = model.Nothing()
	}
	f.holds(a, proof.ErrOpen, "runs start in the first invariant")
	f = forge(t, system("-1 <= w <= 1", "x == 0", "x' = w"), "forall p. G w[p] <= 0.5")
	f.holds(f.safety(f.automaton(), "w[p] <= 0.5"), proof.ErrScope, "invariant")
}

func TestAProofDecidesOneWay(t *testing.T) {
	f := bounded(t, "x/2 + w")
	valid := barrier(f.set("x[p] <= 2"))
	f.expect(proof.Proof{Holds: valid, Negation: valid}, proof.ErrMalformed, "one of")
	f.expect(proof.Proof{}, proof.ErrMalformed, "one of")
	f.expect(proof.Proof{Negation: valid}, proof.ErrMalformed, "witness")
}

var vehicle = restricted(system("-0.04 <= w <= 0.04", "", "s' = s + v + w/2", "v' = v + w"), "0 <= s <= 8 && 0 <= v <= 0.6")

const opacity = "forall p. exists q. s[p] <= 1 -> (s[q] > 1 && G abs(v[p] - v[q]) <= "

// The figures are those printed in the case studies of Anand, Murali, Trivedi and Zamani.
func TestThePapersResultsAreNoOracle(t *testing.T) {
	f := forge(t, vehicle, opacity+"0.15)")
	honest := keeping(f.witness(1, "1.6 + 0.8*s[p]; 0.8*v[p]", "0.8*w[p]"), f.set("s[q] == 1.6 + 0.8*s[p] && v[q] == 0.8*v[p]"))
	f.holds(f.safety(f.automaton(), "true", honest), nil, "")

	f = forge(t, system(vehicle.Inputs, vehicle.Domain, vehicle.Dynamics...), "forall p. exists q. s[p] <= 1 -> s[q] > 1")
	f.holds(f.safety(f.automaton(), "true", f.witness(1, "2; 0.45", "0.983*v[p]^2 - v[q]^2 + w[p]")), proof.ErrOpen, "the input of q stays in the input set")

	f = forge(t, system("", "20 <= T <= 35", "T' = T + 0.04*(15 - T) + 0.018*(55 - T)*(0.5357 - 0.0024*T)"), "forall p. forall q. T[p] == T[q]")
	b := f.functions("1.3402*T[p]^2 - 1.8137*T[p]*T[q] - 19.6699*T[p] + 1.2559*T[q]^2 - 15.8439*T[q] + 399.7534")[0].Value
	traces := proof.Compose(&f.System, 2, nil, nil)
	rises := proof.Obligation{Bad: model.Where(b.Rename(f.Next).Sub(b), model.Positive), Given: []model.Set{f.set("T[p] == 22.4 && T[q] == 22.4"), traces.Step}}
	if _, err := prover.New(f.Problem).Prove(t.Context(), rises); !errors.Is(err, prover.ErrInhabited) {
		t.Errorf("the printed barrier rises at 22.4, but the claim that it does not gives %v", err)
	}
}

func TestAWitnessStaysInTheInputSet(t *testing.T) {
	for bound, want := range map[string]error{"0.1": proof.ErrOpen, "1000": nil} {
		source := system("-"+bound+" <= w <= "+bound, "-1 <= x <= 1 && 0 <= b <= 1", "x' = x + b + w", "b' = b")
		f := forge(t, source, "forall p. exists q. G abs(w[p]) <= 0.1 -> (b[q] == 0 && G x[p] == x[q])")
		w := keeping(f.witness(1, "x[p]; 0", "if abs(w[p]) <= 0.1 then w[p] + b[p] else 0"), f.set("0 <= b[p] <= 1 && b[q] == 0"))
		a := &proof.Argument{Automaton: f.automaton(), Witnesses: proof.Witnesses{w}}
		a.Invariants = make([]model.Set, a.Automaton.States)
		for i, edge := range a.Automaton.Edges {
			// The states with an accepting loop are those after a violation.
			if looping := a.Automaton.Edges[a.Automaton.Accepting[0]].From; edge.To == looping && edge.From != looping {
				a.Dead = append(a.Dead, i)
			} else if edge.To != looping {
				a.Invariants[edge.To] = f.set("x[p] == x[q]")
			}
		}
		f.holds(a, want, map[error]string{proof.ErrOpen: "the input of q stays in the input set"}[want])
	}
}

func TestTheDomainIsNotInvariantForFree(t *testing.T) {
	f := bounded(t, "x + w")
	a := barrier(model.Everything())
	a.Reach = proof.Reach{f.set("x[p] <= 2")}
	f.holds(a, proof.ErrOpen, "runs stay in the reachable set")
	a.Reach = proof.Reach{model.Nothing()}
	f.holds(a, proof.ErrOpen, "runs start in the reachable set")

	f = forge(t, vehicle, opacity+"0.02)")
	shifted := keeping(f.witness(1, "2; v[p]", "w[p]"), f.set("v[q] == v[p]"))
	f.holds(f.safety(f.automaton(), "true", shifted), proof.ErrOpen, "q stays in the domain")

	// No run stays inside. That q does must not be used to show that p does.
	marching := restricted(system("", "x == 0", "x' = x + 1"), "0 <= x <= 1")
	f = forge(t, marching, "exists p. forall q. G x[p] == x[q]")
	f.holds(f.safety(f.automaton(), "x[p] == x[q]", f.witness(0, "0", "")), proof.ErrOpen, "p stays in the domain")

	// The automaton has no run after the first letter, and the witness must still go on.
	f = forge(t, marching, "exists p. x[p] == 0")
	f.holds(f.safety(f.automaton(), "true", f.witness(0, "0", "")), proof.ErrOpen, "p stays in the domain")
	d := f.deterministic()
	f.holds(f.safety(d, "true", f.witness(0, "0", make([]string, d.States)...)), proof.ErrOpen, "p stays in the domain")
}

func TestAnExistentialTraceNeedsAStart(t *testing.T) {
	still := system("", "0 <= x <= 2", "x' = x")
	f := forge(t, still, "forall p. exists q. x[p] <= 1 -> x[q] > x[p]")
	f.holds(f.safety(f.automaton(), "true", f.witness(1, "2", "")), nil, "")
	f.holds(f.safety(f.automaton(), "true"), proof.ErrMalformed, "one witness for each")
	// This start is legal just where the premise holds.
	f.holds(f.safety(f.automaton(), "true", f.witness(1, "x[p] + 1", "")), proof.ErrOpen, "q starts in the initial set")

	f = forge(t, still, "forall p. exists q. x[q] > x[p]")
	f.holds(f.safety(f.automaton(), "true", f.witness(1, "x[p] + 1", "")), proof.ErrOpen, "q starts in the initial set")
	f.holds(f.safety(f.automaton(), "true", f.witness(1, "2", "")), proof.ErrOpen, "is never taken")
	// A start that reads itself has no solution, so that everything would follow.
	f.holds(f.safety(f.automaton(), "true", f.witness(1, "x[q] + 1", "")), proof.ErrScope, "the start of x[q]")
}

func TestAWitnessSeesOnlyWhatItMay(t *testing.T) {
	following := system("0 <= w <= 1", "x == 0", "x' = 0.5*x + w")
	f := forge(t, following, "forall p. exists q. G x[p] == x[q]")
	f.holds(f.safety(f.automaton(), "x[p] == x[q]", f.witness(1, "0", "w[p]")), nil, "")
	f.holds(f.safety(f.automaton(), "false", f.witness(1, "0", "w[q] + 1")), proof.ErrScope, "the input w[q]")
	clairvoyant := f.witness(1, "0", "0")
	clairvoyant.Modes[0].Inputs[0] = model.Smooth(poly.Variable(f.Next(f.Input(0, 0))))
	f.holds(f.safety(f.automaton(), "true", clairvoyant), proof.ErrScope, "the input w[q]")

	f = forge(t, following, "exists p. forall q. G x[p] == x[q]")
	f.holds(f.safety(f.automaton(), "x[p] == x[q]", f.witness(0, "0", "w[q]")), proof.ErrScope, "the input w[p]")

	// The automaton's state would tell p what q did a step ago.
	bit := system("w == 0 || w == 1", "x == 0", "x' = w")
	echo := &automaton.Automaton{States: 4, Accepting: []int{9}}
	one := automaton.Literal{Atom: 0}
	zero := automaton.Literal{Atom: 0, Negated: true}
	high := automaton.Literal{Atom: 1}
	low := automaton.Literal{Atom: 1, Negated: true}
	echo.Edges = []automaton.Edge{
		{From: 0, To: 1, Guard: automaton.Guard{{zero}}}, {From: 0, To: 2, Guard: automaton.Guard{{one}}},
		{From: 1, To: 1, Guard: automaton.Guard{{zero, low}}}, {From: 1, To: 2, Guard: automaton.Guard{{one, low}}}, {From: 1, To: 3, Guard: automaton.Guard{{high}}},
		{From: 2, To: 1, Guard: automaton.Guard{{zero, high}}}, {From: 2, To: 2, Guard: automaton.Guard{{one, high}}}, {From: 2, To: 3, Guard: automaton.Guard{{low}}},
		{From: 3, To: 3, Guard: automaton.Guard{}}, {From: 3, To: 3, Guard: always},
	}
	f = forge(t, bit, "forall q. exists p. G (w[q] >= 1 <-> X w[p] >= 1)")
	f.holds(f.safety(echo, "true", f.witness(1, "0", "0", "0", "1", "0")), nil, "")
	f = forge(t, bit, "exists p. forall q. G (w[q] >= 1 <-> X w[p] >= 1)")
	f.holds(f.safety(echo, "true", f.witness(0, "0", "0", "0", "1", "0")), proof.ErrModes, "")

	// Along a nondeterministic automaton, a witness would know which of two claims is to be tested.
	f = forge(t, bit, "exists p. X w[p] >= 1 && X w[p] < 1")
	guessing := &automaton.Automaton{States: 4, Accepting: []int{4}, Edges: []automaton.Edge{
		{From: 0, To: 1, Guard: always}, {From: 0, To: 2, Guard: always}, {From: 1, To: 3, Guard: yes}, {From: 2, To: 3, Guard: no}, {From: 3, To: 3, Guard: always},
	}}
	f.holds(f.safety(guessing, "true", f.witness(0, "0", "0", "0", "1", "0")), proof.ErrModes, "")

	// Where an incomplete automaton has no edge, nothing would be asked of the witness.
	f = forge(t, restricted(system("", "x == 0", "x' = x + 1"), "x <= 1"), "exists p. x[p] == 0")
	partial := f.automaton()
	f.holds(f.safety(partial, "true", keeping(f.witness(0, "0", make([]string, partial.States)...), model.Everything(), model.Nothing())), proof.ErrModes, "")
}

func TestEveryModeOfAWitnessMustServeTheBarrier(t *testing.T) {
	// x <= 0 is kept under w = 0, but the first edge asks for w = 1.
	f := forge(t, system("-1 <= w <= 1", "x == 0", "x' = x + w"), "exists p. w[p] >= 1 && X G x[p] <= 0")
	good := automaton.Guard{{{Atom: 1}}}
	bad := automaton.Guard{{{Atom: 1, Negated: true}}}
	a := barrier(f.set("x[p] <= 0"))
	a.Automaton.Edges[2].Guard, a.Automaton.Edges[3].Guard = good, bad
	a.Witnesses = proof.Witnesses{f.witness(0, "0", "1", "0", "0")}
	f.holds(a, proof.ErrOpen, "edge 0 leads into barrier 0")

	// The run wanders through states 1 and 2, and only state 1's strategy keeps the barrier.
	f = forge(t, system("0 <= w <= 1", "x == 0", "x' = x + w"), "exists p. G x[p] <= 0")
	a = barrier(f.set("x[p] <= 0"))
	a.Automaton.States, a.Automaton.Edges[2].To = 4, 3
	a.Automaton.Edges = append(a.Automaton.Edges, automaton.Edge{From: 3, To: 1, Guard: yes}, automaton.Edge{From: 3, To: 2, Guard: no})
	a.Barriers[0].Avoid = []int{3, 6}
	a.Witnesses = proof.Witnesses{f.witness(0, "0", "0", "0", "0", "0")}
	f.holds(a, nil, "")
	a.Witnesses = proof.Witnesses{f.witness(0, "0", "0", "0", "0", "1")}
	f.holds(a, proof.ErrOpen, "edge 5 keeps barrier 0")
}

func TestComplementsAreExact(t *testing.T) {
	still := system("", "0 <= x <= 1", "x' = x")
	f := forge(t, still, "forall p. G x[p] <= 1")
	f.holds(barrier(f.set("x[p] <= 1")), nil, "")
	f = forge(t, still, "forall p. G x[p] < 1")
	f.holds(barrier(f.set("x[p] < 1")), proof.ErrOpen, "edge 1 is never taken")
	f = forge(t, still, "forall p. G x[p] <= 1 - 1e-30")
	f.holds(barrier(f.set("x[p] <= 1 - 1e-30")), proof.ErrOpen, "edge 1 is never taken")
}

func TestTheAutomatonAcceptsEveryViolation(t *testing.T) {
	f := bounded(t, "x + w")
	f.holds(&proof.Argument{Automaton: &automaton.Automaton{States: 1}}, proof.ErrAutomaton, "")
	// This one accepts only violations, but not the late ones.
	early := barrier(model.Everything())
	early.Barriers = nil
	early.Dead = []int{1, 3}
	early.Automaton.Edges[2].Guard = automaton.Guard{}
	early.Invariants = []model.Set{{}, f.set("x[p] <= 2"), {}}
	f.holds(early, proof.ErrAutomaton, "")
	// A Rabin pair whose Fin holds its Inf accepts nothing.
	rabin := barrier(model.Everything())
	rabin.Barriers = nil
	rabin.Automaton.Accepting = nil
	rabin.Automaton.Rabin = []automaton.RabinPair{{Fin: []int{4}, Inf: []int{4}}}
	f.holds(rabin, proof.ErrAutomaton, "")
	rabin.Automaton.Rabin[0].Fin = nil
	f.holds(rabin, proof.ErrLasso, "")
}

// Each identity below holds exactly, and the proof lacks no other fact.
func TestSignsAreChecked(t *testing.T) {
	for name, c := range map[string]struct {
		dynamics, barrier, fact string
	}{
		// B = x, and B(f) = -B is taken for B(f) <= lambda*B.
		"a negative lambda": {"-x", "x[p] <= 0", `{"constraints":["v1 > 0","v0 + v1 == 0","v0 <= 0"],"changes":[{"var":1,"value":"-v0"}],"positive":[0],"terms":[{"factors":[2],"constant":"-1"}]}`},
		// With lambda = 0, the strict invariant x < 0 would follow from B(f) <= 0.
		"lambda 0 for a strict invariant": {"0*x", "x[p] < 0", `{"constraints":["v1 >= 0","v1 == 0"],"changes":[{"var":1,"value":"0"}],"positive":[0]}`},
		"an indefinite Gram matrix":       {"x^2", "x[p] <= 0", `{"constraints":["v1 > 0","v0^2 - v1 == 0"],"changes":[{"var":1,"value":"v0^2"}],"positive":[0],"terms":[{"basis":["v0"],"squares":[{"weight":"-1","row":[1]}]}]}`},
	} {
		f := forge(t, system("", "x == -1", "x' = "+c.dynamics), "forall p. G "+c.barrier)
		p := must(proof.Unmarshal([]byte(`{"format":1,"facts":[` + c.fact + `]}`)))
		p.Holds = barrier(f.set(c.barrier))
		start := must(prover.New(f.Problem).Prove(t.Context(), p.Holds.Product(f.Problem).Never(1).Obligation))
		for _, fact := range start {
			p.Facts = append(p.Facts, *fact)
		}
		if err := proof.Check(t.Context(), f.Problem, p); !errors.Is(err, proof.ErrSign) {
			t.Errorf("%s: got %v, want %v", name, err, proof.ErrSign)
		}
	}
}

func TestARankNeverRisesIsBoundedAndFalls(t *testing.T) {
	// ranked is the argument for F G of atom 0: edge 3 accepts, and edge 2 does not.
	ranked := func(f forger, value, by string, within ...int) *proof.Argument {
		a := &automaton.Automaton{States: 2, Accepting: []int{3}, Edges: []automaton.Edge{
			{From: 0, To: 1, Guard: yes}, {From: 0, To: 1, Guard: no}, {From: 1, To: 1, Guard: yes}, {From: 1, To: 1, Guard: no},
		}}
		return &proof.Argument{Automaton: a, Ranks: []proof.Rank{{Values: f.functions("0", value), Within: within, Falls: []int{3}, By: number(by)}}}
	}
	const settles = "forall p. F G x[p] <= 0"
	f := forge(t, system("", "x == 5", "x' = x - 1"), settles)
	f.holds(ranked(f, "x[p]", "1", 2, 3), nil, "")

	f = forge(t, system("", "x == 5", "x' = if x > 0 then x - 1 else 5"), settles)
	f.holds(ranked(f, "x[p]", "1", 2, 3), proof.ErrOpen, "does not rise on edge 2")
	f.holds(ranked(f, "x[p]", "1", 3), proof.ErrLasso, "")

	f = forge(t, system("", "x == 5", "x' = x + 1"), settles)
	f.holds(ranked(f, "100 - x[p]", "1", 2, 3), proof.ErrOpen, "is at least 0")

	f = forge(t, system("", "x == 5", "x' = if x > 0 then x/2 else x"), settles)
	f.holds(ranked(f, "x[p]", "0", 2, 3), proof.ErrSign, "more than 0")
	f.holds(ranked(f, "x[p]", "1/1000000000000", 2, 3), proof.ErrOpen, "falls on edge 3")

	paced := func(f forger, pace string) *proof.Argument {
		a := ranked(f, "x[p]", "1", 2, 3)
		a.Ranks[0].Pace = f.functions(pace)[0].Pieces()[0].Value
		return a
	}
	f = forge(t, restricted(system("", "x == 5", "x' = x - y", "y' = y"), "y > 0"), settles)
	f.holds(paced(f, "y[p]"), nil, "")
	f = forge(t, restricted(system("", "x == 5", "x' = x - y", "y' = y/2"), "y > 0"), settles)
	f.holds(paced(f, "y[p]"), proof.ErrOpen, "keeps its pace")
	f = forge(t, restricted(system("", "x == 5", "x' = x - y", "y' = y"), "y >= 0"), settles)
	f.holds(paced(f, "y[p]"), proof.ErrOpen, "has a pace above 0")
	f = forge(t, system("0 < w <= 1", "x == 5", "x' = x - w"), settles)
	f.holds(paced(f, "w[p]"), proof.ErrScope, "rank 0")

	// The loop alternates the sign of w. With this step's input in the next letter, it would seem to have no step.
	f = forge(t, system("-1 <= w <= 1", "x == 0", "x' = w"), "forall p. F (w[p] > 0 <-> X w[p] > 0)")
	a := &proof.Argument{Automaton: &automaton.Automaton{States: 3, Accepting: []int{2, 3}, Edges: []automaton.Edge{
		{From: 0, To: 1, Guard: yes}, {From: 0, To: 2, Guard: no}, {From: 1, To: 2, Guard: no}, {From: 2, To: 1, Guard: yes},
	}}}
	a.Ranks = []proof.Rank{{Values: f.functions("0", "0", "0"), Within: []int{2, 3}, Falls: []int{2, 3}, By: poly.NewNumber(big.NewRat(1, 1))}}
	f.holds(a, proof.ErrOpen, "falls on edge")
	a.Ranks[0].Values = f.functions("0", "w[p]", "w[p]")
	f.holds(a, proof.ErrScope, "rank 0")
}
