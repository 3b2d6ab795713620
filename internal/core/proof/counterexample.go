package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Reasons for which a counterexample is rejected.
var (
	ErrNoRun       = errors.New("the counterexample is not made of traces of the system")
	ErrNoViolation = errors.New("the counterexample is not shown to violate the formula")
)

// Limits on a counterexample.
const (
	MaxSteps     = 1 << 17
	MaxPrecision = 1 << 13
	maxPhases    = 1 << 10
)

// Counterexample is one concrete run for each trace of a formula with only forall. After Steps it goes
// round Cycle, or round Tail, or on in any way.
type Counterexample struct {
	Starts Values `json:"starts"`
	Steps  []Step `json:"steps,omitempty"`
	// Bits is the length beyond which the replay rounds a state outwards.
	Bits int `json:"bits"`
	// Cycle, if it is not 0, says that the states after the last step are exactly those of so many steps before.
	Cycle int     `json:"cycle,omitempty"`
	Tail  []Phase `json:"tail,omitempty"`
}

// Values gives the states, or the inputs, of each trace. Each is a number, or a polynomial in ground terms such as pi.
type Values [][]poly.Poly

// Step is the inputs of a step, which are taken Repeat times, or once if that is 0.
type Step struct {
	Inputs Values `json:"inputs"`
	Repeat int    `json:"repeat,omitempty"`
}

// Phase is one step of a tail. Its inputs take all of Set into the set of the next phase, and make Letter true.
type Phase struct {
	Inputs Values         `json:"inputs"`
	Set    model.Set      `json:"set"`
	Letter automaton.Cube `json:"letter,omitempty"`
}

// Replay runs the steps, and returns the literals that are shown at each, and the states after the
// last. It calls visit, which may be nil, on the box of each step; that box is then used again.
func (c *Counterexample) Replay(ctx context.Context, problem *model.Problem, visit func(step int, box Box)) ([]automaton.Cube, Box, error) {
	if err := c.validate(problem); err != nil {
		return nil, nil, fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	system := &problem.System
	traces := len(problem.Prefix)
	e := &enclosure{work: &budget{ctx: ctx}, system: system, bits: c.Bits, box: make(Box, system.VarCount(traces))}
	if !e.holdsAt(system.Starts(0, traces), c.Starts.byVariable(system.State)) {
		return nil, nil, cmp.Or(e.err, fmt.Errorf("%w: a start lies outside the initial set", ErrNoRun))
	}
	inputs := system.LegalInputs(0, traces)
	domain := system.Confines(0, traces)
	dynamics := map[poly.Var]model.Piecewise{}
	for _, v := range system.AllStates(traces) {
		dynamics[v] = system.Law(v)
	}
	var letters []automaton.Cube
	for _, step := range c.Steps {
		if !e.holdsAt(inputs, step.Inputs.byVariable(system.Input)) {
			return nil, nil, cmp.Or(e.err, fmt.Errorf("%w: an input of step %d lies outside the input set", ErrNoRun, len(letters)))
		}
		for range max(step.Repeat, 1) {
			if !e.within(domain) || e.err != nil {
				return nil, nil, cmp.Or(e.err, fmt.Errorf("%w: step %d is not shown to lie in the restricted domain", ErrNoRun, len(letters)))
			}
			if visit != nil {
				visit(len(letters), e.box)
			}
			letters = append(letters, e.letter(problem.Atoms))
			next := slices.Clone(e.box)
			for v, f := range dynamics {
				next[v] = e.function(f).Rounded(c.Bits)
			}
			e.moveTo(next)
		}
	}
	return letters, e.box, e.err
}

func (values Values) byVariable(variable func(trace, i int) poly.Var) map[poly.Var]poly.Poly {
	all := map[poly.Var]poly.Poly{}
	for trace, own := range values {
		for i, value := range own {
			all[variable(trace, i)] = value
		}
	}
	return all
}

// letter leaves out each atom that the intervals leave open.
func (e *enclosure) letter(atoms []model.Atom) (letter automaton.Cube) {
	for k, atom := range atoms {
		if inside, outside := e.sides(atom.Set); inside || outside {
			letter = append(letter, automaton.Literal{Atom: k, Negated: outside})
		}
	}
	return letter
}

// Length returns the number of steps, repeats included.
func (c *Counterexample) Length() (length int) {
	for _, step := range c.Steps {
		length += min(max(step.Repeat, 1), MaxSteps+1)
	}
	return length
}

func (c *Counterexample) validate(problem *model.Problem) error {
	fits := func(values Values, width int) bool {
		varies := func(value poly.Poly) bool { return !problem.IsConstant(value) }
		misfits := func(own []poly.Poly) bool { return len(own) != width || slices.ContainsFunc(own, varies) }
		return len(values) == len(problem.Prefix) && !slices.ContainsFunc(values, misfits)
	}
	foreign := func(l automaton.Literal) bool { return l.Atom < 0 || l.Atom >= len(problem.Atoms) }
	switch {
	case !problem.IsUniversal():
		return errors.New("concrete runs refute only a formula whose quantifiers are all forall")
	case !fits(c.Starts, len(problem.States)),
		slices.ContainsFunc(c.Steps, func(s Step) bool { return !fits(s.Inputs, len(problem.Inputs)) }),
		slices.ContainsFunc(c.Tail, func(p Phase) bool { return !fits(p.Inputs, len(problem.Inputs)) }):
		return errors.New("it must give every state and input of every trace a constant value")
	case slices.ContainsFunc(c.Tail, func(p Phase) bool { return slices.ContainsFunc(p.Letter, foreign) }):
		return errors.New("its tail reads an atom that the formula does not have")
	case c.Length()+len(c.Tail) < 1 || c.Length()+len(c.Tail) > MaxSteps || c.Bits < 1 || c.Bits > MaxPrecision:
		return fmt.Errorf("it has 1 to %d steps, and 1 to %d bits", MaxSteps, MaxPrecision)
	case len(c.Tail) > maxPhases:
		return fmt.Errorf("its tail has at most %d phases", maxPhases)
	case c.Cycle < 0 || c.Cycle > c.Length() || c.Cycle > 0 && len(c.Tail) > 0:
		return errors.New("its cycle is no longer than its steps, and stands in place of a tail")
	}
	return nil
}

// Word replays the runs and returns what is known of their letters, given the obligations of the tail.
func (c *Counterexample) Word(ctx context.Context, problem *model.Problem) (automaton.Word, error) {
	var knot Box
	loop := c.Length() - c.Cycle
	letters, end, err := c.Replay(ctx, problem, func(step int, box Box) {
		if step == loop {
			knot = slices.Clone(box)
		}
	})
	word := automaton.Word{Letters: letters, Loop: loop}
	switch {
	case err != nil:
		return word, err
	case c.Cycle > 0:
		for _, v := range problem.AllStates(len(problem.Prefix)) {
			if !knot[v].IsExact() || !end[v].IsExact() || knot[v].Low.Cmp(end[v].Low) != 0 {
				return word, fmt.Errorf("%w: the cycle does not close exactly in %s", ErrNoRun, problem.Name(v))
			}
		}
	case len(c.Tail) > 0:
		if !problem.ReadsStates(len(problem.Prefix), c.Tail[0].Set.Vars()) {
			return word, fmt.Errorf("the tail: %w", ErrScope)
		}
		e := &enclosure{work: &budget{ctx: ctx}, system: &problem.System, bits: c.Bits, box: end}
		if !e.within(c.Tail[0].Set) || e.err != nil {
			return word, cmp.Or(e.err, fmt.Errorf("%w: the steps do not end in the set of the tail", ErrNoRun))
		}
		for _, phase := range c.Tail {
			word.Letters = append(word.Letters, phase.Letter)
		}
	case !problem.Confines(0, len(problem.Prefix)).IsEverything():
		return word, fmt.Errorf("%w: under Restrict it must be shown to go on for ever in the domain", ErrNoRun)
	default:
		word.Letters = append(word.Letters, nil)
	}
	return word, nil
}

// Circuit is the induction that the tail goes on for ever, with the letters that it claims.
func (c *Counterexample) Circuit(problem *model.Problem) Induction {
	system := &problem.System
	traces := len(problem.Prefix)
	in := Induction{Name: "the tail", Clauses: &Clauses{System: system, Traces: traces, Locations: len(c.Tail)}}
	step := system.Step(0, traces)
	inputs := system.LegalInputs(0, traces)
	domain := system.Confines(0, traces)
	for k, phase := range c.Tail {
		var equations []model.Set
		for trace, own := range phase.Inputs {
			for i, value := range own {
				equations = append(equations, model.Smooth(value).Defines(system.Input(trace, i)))
			}
		}
		taken := model.And(equations...)
		in.Sets = append(in.Sets, phase.Set)
		in.Clauses.Transitions = append(in.Clauses.Transitions, Transition{Name: "the tail maps into itself", From: k, To: (k + 1) % len(c.Tail), Given: []model.Set{taken, step}})
		in.Clauses.Queries = append(in.Clauses.Queries, slices.Concat(
			outside("the tail's inputs lie in the input set", Outside, inputs, taken),
			outside("the tail stays in the restricted domain", k, domain),
			outside("the tail has the letters that it claims", k, problem.Guard(automaton.Guard{phase.Letter}), taken))...)
	}
	return in
}

// Obligations checks all that needs no fact, and yields the rest.
func (c *Counterexample) Obligations(ctx context.Context, problem *model.Problem) Obligations {
	word, err := c.Word(ctx, problem)
	if err != nil {
		return Failing(err)
	}
	if err := admitSpread(problem, word.Letters[c.Length():], len(c.Tail), nil); err != nil {
		return Failing(err)
	}
	violation, err := automaton.Normal(ctx, automaton.Not(problem.Body))
	if err != nil || !word.Satisfies(violation) {
		return Failing(cmp.Or(err, ErrNoViolation))
	}
	return c.Circuit(problem).Obligations
}
