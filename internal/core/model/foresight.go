package model

import (
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// ErrForesight says that a proof foresees what it may not.
var ErrForesight = errors.New("only a universal trace is foreseen, and a prophecy speaks only of its own trace and of universal ones before it")

// Limits on foresight.
const (
	maxBuffer     = 64
	maxProphecies = 16
	maxClaimDepth = 32
	// maxCopied bounds the weight of all that a buffer copies for each of its steps, and maxAhead the products that look
	// ahead in one restricted domain.
	maxCopied = 1 << 19
	maxAhead  = 1 << 17
)

// Foresight tells witnesses something of the future of the universal traces before them.
type Foresight struct {
	// Buffered lists the traces that show their inputs so many Steps ahead.
	Buffered   []int      `json:"buffered,omitempty"`
	Steps      int        `json:"steps,omitempty"`
	Prophecies []Prophecy `json:"prophecies,omitempty"`
}

// Prophecy is one more state of a universal trace, which no other state reads. It is 1 if the claim holds of the whole
// run, and otherwise 0. Its sets and value are written over the problem without foresight, so they name no prophecy.
type Prophecy struct {
	Trace int   `json:"trace"`
	Claim Claim `json:"claim"`
	// EveryStep makes it speak anew at each step, of the run from there.
	EveryStep bool `json:"everyStep,omitempty"`
	// Value, if set, makes it instead what that is when the claim first holds, or any number if it never does.
	Value *poly.Poly `json:"value,omitempty"`
}

// Claim is a temporal formula over sets: Set, or else an operator of the manifest language with its operands.
type Claim struct {
	Set      Set     `json:"set,omitzero"`
	Operator string  `json:"operator,omitempty"`
	Operands []Claim `json:"operands,omitempty"`
	// Window bounds the operator U.
	Window *automaton.Window `json:"window,omitempty"`
}

// ProphecyName names the state of the prophecy at a place in the list.
func ProphecyName(k int) string { return fmt.Sprint("prophecy", k+1) }

// Foreseeing returns a problem whose formula implies this one's. Its universal traces have more states and inputs. Each
// universal trace of this problem can be given values for those, from itself and the universal traces before it, that
// make every prophecy true. The new body asks for the old one where they are. What is new is 0 on existential traces.
func (p *Problem) Foreseeing(f *Foresight) (*Problem, error) {
	if err := f.validate(p); err != nil {
		return nil, err
	}
	w := newWidening(p, f)
	if w.wide.Width() > maxWidth || (f.Steps+2)*len(p.Terms) > maxTerms {
		return nil, fmt.Errorf("with foresight it has more than %d states and inputs, or %d terms", maxWidth, maxTerms)
	}
	if f.Steps*w.copied() > maxCopied {
		return nil, fmt.Errorf("its buffer copies more than the limit of %d terms of polynomials", maxCopied)
	}
	w.moveTerms()
	w.movePlants()
	w.moveAtoms()
	for k := range f.Prophecies {
		w.wide.Body = automaton.Binary(automaton.OpImplies, w.truthOf(k), w.wide.Body)
	}
	return w.wide, nil
}

func (f *Foresight) validate(p *Problem) error {
	switch {
	case f.Steps < 0 || f.Steps > maxBuffer || len(f.Buffered) > MaxTraces || len(f.Prophecies) > maxProphecies:
		return fmt.Errorf("foresight has at most %d steps, %d buffered traces and %d prophecies", maxBuffer, MaxTraces, maxProphecies)
	case (f.Steps == 0) != (len(f.Buffered) == 0) || f.Steps > 0 && len(p.Inputs) == 0:
		return errors.New("a buffer needs steps, traces and inputs")
	case slices.ContainsFunc(f.Buffered, func(trace int) bool { return !p.isUniversalTrace(trace) }):
		return fmt.Errorf("the buffer: %w", ErrForesight)
	}
	for k, prophecy := range f.Prophecies {
		if err := prophecy.validate(p); err != nil {
			return fmt.Errorf("%s: %w", ProphecyName(k), err)
		}
	}
	return nil
}

func (p *Problem) isUniversalTrace(trace int) bool {
	return trace >= 0 && trace < len(p.Prefix) && !p.Prefix[trace].Exists
}

func (y Prophecy) validate(p *Problem) error {
	read, wellFormed := y.Claim.reads(0)
	if !wellFormed || y.Value != nil && y.EveryStep {
		return fmt.Errorf("a claim is a set or an operator with its operands, nested at most %d deep, and a value is foretold once", maxClaimDepth)
	}
	if y.Value != nil {
		read = append(read, y.Value.Vars()...)
	}
	if !p.isUniversalTrace(y.Trace) {
		return ErrForesight
	}
	for _, leaf := range p.Leaves(slices.Compact(slices.Sorted(slices.Values(read)))) {
		at := p.Coordinate(leaf)
		if IsTerm(leaf) || at.Step != 0 || at.Trace > y.Trace || !p.isUniversalTrace(at.Trace) {
			return ErrForesight
		}
	}
	return nil
}

// arities gives the number of operands of each operator that a claim may have.
var arities = map[string]int{"": 0, "!": 1, "X": 1, "F": 1, "G": 1, "&&": 2, "||": 2, "->": 2, "<->": 2, "xor": 2, "U": 2, "W": 2, "R": 2, "M": 2}

// reads lists the variables of the claim's sets.
func (c Claim) reads(depth int) (vars []poly.Var, wellFormed bool) {
	arity, known := arities[c.Operator]
	if !known || len(c.Operands) != arity || depth > maxClaimDepth {
		return nil, false
	}
	if w := c.Window; w != nil && (c.Operator != "U" || w.First < 0 || w.Last < w.First || w.Last > automaton.Endless) {
		return nil, false
	}
	vars = c.Set.Vars()
	for _, operand := range c.Operands {
		inner, wellFormed := operand.reads(depth + 1)
		if !wellFormed {
			return nil, false
		}
		vars = append(vars, inner...)
	}
	return vars, true
}

// truthOf returns the formula which says that the prophecy at a place tells the truth.
func (w *widening) truthOf(k int) *automaton.Formula {
	y := w.Prophecies[k]
	told := poly.Variable(w.wide.State(y.Trace, w.prophecies[k].state))
	claim := w.formulaOf(y.Claim)
	if y.Value != nil {
		isRight := w.atom(Where(told.Sub(y.Value.Rename(w.move)), Zero))
		return automaton.Binary(automaton.OpWeakUntil, automaton.Not(claim), automaton.Binary(automaton.OpAnd, claim, isRight))
	}
	truth := automaton.Binary(automaton.OpIff, w.atom(Where(told, Positive)), claim)
	if y.EveryStep {
		return automaton.Unary(automaton.OpGlobally, truth)
	}
	return truth
}

func (w *widening) formulaOf(c Claim) *automaton.Formula {
	if c.Operator == "" {
		return w.atom(c.Set.Rename(w.move))
	}
	var operands [2]*automaton.Formula
	for i, operand := range c.Operands {
		operands[i] = w.formulaOf(operand)
	}
	if c.Window != nil {
		return automaton.BoundedUntil(operands[0], operands[1], *c.Window)
	}
	return automaton.Binary(operators[c.Operator], operands[0], operands[1])
}

// atom returns the formula of a set. It adds an atom unless there is one of that form, or of its complement's.
func (w *widening) atom(set Set) *automaton.Formula {
	known := w.atoms.known
	key := set.String()
	if known[key] == nil {
		w.addAtom(Atom{"(" + w.wide.FormatSet(set) + ")", set})
	}
	return known[key]
}

func (w *widening) addAtom(atom Atom) {
	formula := automaton.Atom(len(w.wide.Atoms))
	w.atoms.known[atom.Set.String()] = formula
	w.atoms.known[atom.Set.Not().String()] = automaton.Not(formula)
	w.wide.Atoms = append(w.wide.Atoms, atom)
}

// moveAtoms keeps the number of each.
func (w *widening) moveAtoms() {
	for _, atom := range w.old.Atoms {
		w.addAtom(Atom{atom.Text, atom.Set.Rename(w.move)})
	}
	for _, premise := range w.old.Premises {
		premise.Set = premise.Set.Rename(w.move)
		w.wide.Premises = append(w.wide.Premises, premise)
	}
}
