package proof_test

import (
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
)

// forger writes proofs about one problem in the manifest language.
type forger struct {
	*testing.T
	*model.Problem
	scope *model.Scope
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func forge(t *testing.T, source model.Source, formula string) forger {
	scope := must(model.Compile(source))
	return forger{t, must(scope.Problem(model.Text{Value: formula})), scope}
}

func system(inputs, initial string, dynamics ...string) model.Source {
	return model.Source{Dynamics: dynamics, Inputs: inputs, Initial: initial}
}

func restricted(source model.Source, domain string) model.Source {
	source.Domain, source.Restrict = domain, true
	return source
}

func (f forger) set(text string) model.Set {
	set, _, err := f.scope.Condition(f.Prefix, model.Text{Value: text})
	return must(set, err)
}

// functions reads expressions, by way of a hint for an input or a start of a trace that comes last.
func (f forger) functions(texts ...string) (values []model.Piecewise) {
	prefix := slices.Concat(f.Prefix, []model.Trace{{Name: "last", Exists: true}})
	for _, text := range texts {
		if len(f.Inputs) > 0 {
			values = append(values, must(f.scope.Hints(prefix, nil, []string{f.Inputs[0] + "[last] = " + text}, nil)).Inputs[0].Value)
		} else {
			values = append(values, must(f.scope.Hints(prefix, []string{f.States[0] + "[last] = " + text}, nil, nil)).Starts[0].Value)
		}
	}
	return values
}

// witness takes lists of expressions with ";" between them: the starts, and the inputs of each mode.
func (f forger) witness(trace int, starts string, modes ...string) proof.Witness {
	list := func(text string) []string { return strings.FieldsFunc(text, func(r rune) bool { return r == ';' }) }
	w := proof.Witness{Trace: trace, Start: f.functions(list(starts)...)}
	for _, inputs := range modes {
		w.Modes = append(w.Modes, proof.Mode{Inputs: f.functions(list(inputs)...)})
	}
	return w
}

func keeping(w proof.Witness, sets ...model.Set) proof.Witness {
	for mode, set := range sets {
		w.Modes[mode].Keeps = set
	}
	return w
}

// automaton is the translation of the negated body.
func (f forger) automaton() *automaton.Automaton {
	return must(automaton.Translate(f.Context(), automaton.Not(f.Body))).WithFreshStart()
}

func (f forger) deterministic() *automaton.Automaton {
	return must(f.automaton().Determinise(f.Context())).WithFreshStart()
}

// safety is the argument that one set holds after the start, and that no edge into a terminal state is taken.
func (f forger) safety(a *automaton.Automaton, invariant string, witnesses ...proof.Witness) *proof.Argument {
	argument := &proof.Argument{Automaton: a, Witnesses: witnesses, Invariants: make([]model.Set, a.States)}
	terminal := a.Terminal()
	useful := a.Useful()
	for i, edge := range a.Edges {
		if terminal[edge.To] && !terminal[edge.From] {
			argument.Dead = append(argument.Dead, i)
		} else if !terminal[edge.To] && useful[edge.To] {
			argument.Invariants[edge.To] = f.set(invariant)
		}
	}
	return argument
}

func number(text string) poly.Number {
	value, _ := new(big.Rat).SetString(text)
	return poly.NewNumber(value)
}

// values gives one number to each trace.
func values(texts ...string) (all proof.Values) {
	for _, text := range texts {
		all = append(all, nil)
		if text != "" {
			all[len(all)-1] = []poly.Poly{poly.Constant(number(text).Rat())}
		}
	}
	return all
}

// expect gives a proof a fact for every obligation that is true, and checks it. If it is to be rejected for
// an open obligation, all the open ones must have that name, so that nothing else is wrong with it.
func (f forger) expect(p proof.Proof, want error, text string) {
	f.Helper()
	p.Format = proof.Format
	extended := must(p.Extend(f.Problem))
	oracle := prover.New(extended)
	for obligation, err := range p.Obligations(f.Context(), extended) {
		if err != nil {
			break
		}
		facts, err := oracle.Prove(f.Context(), obligation)
		if err != nil && (!errors.Is(want, proof.ErrOpen) || !strings.Contains(obligation.Name, text)) {
			f.Errorf("another obligation is open: %v", err)
		}
		for _, fact := range facts {
			p.Facts = append(p.Facts, *fact)
		}
	}
	stored := must(proof.Unmarshal(must(proof.Marshal(&p))))
	if err := proof.Check(f.Context(), f.Problem, stored); !errors.Is(err, want) || err != nil && !strings.Contains(err.Error(), text) {
		f.Errorf("got %v, want %v with %q", err, want, text)
	}
}

func (f forger) holds(a *proof.Argument, want error, text string) {
	f.Helper()
	f.expect(proof.Proof{Holds: a}, want, text)
}

func (f forger) refutes(c proof.Counterexample, want error, text string) {
	f.Helper()
	if c.Bits == 0 {
		c.Bits = 64
	}
	f.expect(proof.Proof{Counterexample: &c}, want, text)
}
