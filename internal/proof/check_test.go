package proof_test

import (
	"cmp"
	"errors"
	"go/build"
	"runtime"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/farkas"
	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
)

// unreachable is the automaton of F !a, with the start left at once.
func unreachable() *automaton.Automaton {
	good, bad := automaton.Guard{{{Atom: 0}}}, automaton.Guard{{{Atom: 0, Negated: true}}}
	return &automaton.Automaton{States: 3, Accepting: []int{4}, Edges: []automaton.Edge{
		{From: 0, To: 1, Guard: good}, {From: 0, To: 2, Guard: bad},
		{From: 1, To: 1, Guard: good}, {From: 1, To: 2, Guard: bad},
		{From: 2, To: 2, Guard: automaton.Guard{{}}},
	}}
}

// Each forgery gets a fact for every obligation that is true, so only the named fault can stop it.
func TestCheckRejectsEachFalseArgument(t *testing.T) {
	const always = "forall p. G x[p] <= 2"
	for _, c := range []struct {
		name, dynamics, formula, barrier string
		change                           func(*proof.Argument, func(string) model.Set)
		want                             error
		text                             string
	}{
		{name: "honest", dynamics: "x/2 + w"},
		{name: "not inductive", dynamics: "x + w", want: proof.ErrOpen, text: "edge 2 keeps barrier 0"},
		{name: "not entered", dynamics: "x + 0*w", barrier: "x[p] <= 0.5", want: proof.ErrOpen, text: "edge 0 leads into"},
		{name: "not excluding", dynamics: "x + w", barrier: "true", want: proof.ErrOpen, text: "excludes edge 3"},
		{name: "first edge assumed away", dynamics: "0*w", formula: "forall p. G x[p] < 1", barrier: "x[p] < 1", want: proof.ErrOpen, text: "edge 1 is never taken"},
		{name: "no witness", dynamics: "x/2 + w", formula: "exists p. G x[p] <= 2", want: proof.ErrMalformed, text: "witness"},
		{name: "barrier on an input", dynamics: "x/2 + w", barrier: "x[p] + w[p] <= 2", want: proof.ErrScope},
		{name: "domain trusted", dynamics: "x + w", barrier: "true", want: proof.ErrOpen, text: "runs stay in",
			change: func(a *proof.Argument, set func(string) model.Set) { a.Reach = set("x[p] <= 2") }},
		{name: "domain misses the start", dynamics: "x + w", barrier: "true", want: proof.ErrOpen, text: "runs start in",
			change: func(a *proof.Argument, _ func(string) model.Set) { a.Reach = model.Nothing() }},
		{name: "empty automaton", dynamics: "x + w", want: proof.ErrAutomaton,
			change: func(a *proof.Argument, _ func(string) model.Set) {
				*a = proof.Argument{Automaton: &automaton.Automaton{States: 1}}
			}},
		{name: "dropped barrier", dynamics: "x + w", want: proof.ErrLasso,
			change: func(a *proof.Argument, _ func(string) model.Set) { a.Barriers = nil }},
		{name: "start state entered again", dynamics: "x + w", want: proof.ErrMalformed, text: "enters the start",
			change: func(a *proof.Argument, _ func(string) model.Set) { a.Automaton.Edges[0].To, a.Barriers = 0, nil }},
	} {
		t.Run(c.name, func(t *testing.T) {
			scope, err := model.Compile(model.Source{Dynamics: []string{"x' = " + c.dynamics}, Inputs: "0 <= w <= 1", Initial: "0 <= x <= 1"})
			if err != nil {
				t.Fatal(err)
			}
			problem, err := scope.Problem(model.Text{Value: cmp.Or(c.formula, always)})
			if err != nil {
				t.Fatal(err)
			}
			set := func(text string) model.Set {
				s, err := scope.Condition(problem.Prefix, model.Text{Value: text})
				if err != nil {
					t.Fatal(err)
				}
				return s
			}
			argument := &proof.Argument{Automaton: unreachable(), Dead: []int{1}, Barriers: []proof.Barrier{{Set: set(cmp.Or(c.barrier, "x[p] <= 2")), From: []int{0}, Avoid: []int{3}}}}
			if c.change != nil {
				c.change(argument, set)
			}
			p := &proof.Proof{Format: proof.Format, Holds: argument}
			obligations, _ := proof.ObligationsOf(argument, t.Context(), problem)
			for _, obligation := range obligations {
				facts, _ := new(proof.Ledger).Close(t.Context(), obligation.Empty(), farkas.Refute)
				for _, fact := range facts {
					p.Facts = append(p.Facts, *fact)
				}
			}
			if err := proof.Check(t.Context(), problem, p); !errors.Is(err, c.want) || err != nil && !strings.Contains(err.Error(), c.text) {
				t.Errorf("got %v, want %v with %q", err, c.want, c.text)
			}
		})
	}
}

func TestObligationsTakeMemoryInProportionToTheProof(t *testing.T) {
	const copies = 2000
	system := &model.System{States: []string{"x"}, Dynamics: make([]model.Piecewise, 1)}
	reach := model.And(slices.Repeat([]model.Set{model.Where(poly.Variable(0), model.Negative)}, copies)...)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := proof.StaysIn(system, reach, reach)
	runtime.ReadMemStats(&after)
	if each := (after.TotalAlloc - before.TotalAlloc) / copies; err != nil || each > 30000 {
		t.Errorf("%d bytes for each conjunct, %v", each, err)
	}
}

func TestTrustedPackagesImportNeitherNumericsNorKubernetes(t *testing.T) {
	trusted := []string{"lang", "poly", "model", "automaton", "proof"}
	for _, name := range trusted {
		pkg, err := build.ImportDir("../"+name, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range pkg.Imports {
			own := strings.TrimPrefix(path, "hyperbarrier.dev/hyperbarrier/internal/")
			// The edit distance only words an error message.
			if strings.Contains(path, ".") && !slices.Contains(trusted, own) && path != "github.com/agnivade/levenshtein" {
				t.Errorf("%s imports %s", name, path)
			}
		}
	}
}
