package proof

import (
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// ErrModes says that witnesses read the automaton's state where they may not.
var ErrModes = errors.New("a witness may read the state only of a deterministic, complete automaton, under the prefix forall* exists*")

// Witness says how one existential trace starts and which inputs it takes.
type Witness struct {
	Trace int `json:"trace"`
	// Start gives each state. It reads the starts of earlier traces.
	Start []model.Piecewise `json:"start"`
	// Modes has one member, or one for each state that the automaton can be in before the letter, or those of a clock.
	Modes []Mode `json:"modes"`
}

// Mode is how a witness goes on.
type Mode struct {
	// Inputs gives each input. It reads the trace's own states, and the states and inputs of earlier traces.
	Inputs []model.Piecewise `json:"inputs,omitempty"`
	// Keeps is a set of states that always holds in this mode, and makes the inputs legal.
	Keeps model.Set `json:"keeps,omitzero"`
}

// Witnesses has one witness for each existential trace, in order.
type Witnesses []Witness

// Modes returns the number of modes that each witness has.
func (ws Witnesses) Modes() int {
	if len(ws) == 0 {
		return 1
	}
	return len(ws[0].Modes)
}

// CheckPremises returns nil if reach reads the states of one trace, and the witnesses fit the prefix
// and see only what they may. Compose relies on that.
func CheckPremises(problem *model.Problem, reach Reach, ws Witnesses) error {
	if err := reach.CheckScope(&problem.System); err != nil {
		return err
	}
	if !slices.EqualFunc(ws, problem.Existential(), func(w Witness, trace int) bool { return w.Trace == trace }) {
		return fmt.Errorf("%w: it needs one witness for each existential trace, in order", ErrMalformed)
	}
	for _, w := range ws {
		name := problem.Prefix[w.Trace].Name
		if len(w.Start) != len(problem.States) || len(w.Modes) != ws.Modes() || len(w.Modes) == 0 ||
			slices.ContainsFunc(w.Modes, func(m Mode) bool { return len(m.Inputs) != len(problem.Inputs) }) {
			return fmt.Errorf("%w: the witness for %s must give every state and input, in as many modes as the others", ErrMalformed, name)
		}
		for i, f := range w.Start {
			if !problem.ReadsStates(w.Trace, f.Vars()) {
				return fmt.Errorf("the start of %s: %w", problem.Name(problem.State(w.Trace, i)), ErrScope)
			}
		}
		hidden := func(v poly.Var) bool { return !problem.Sees(w.Trace, v) }
		for _, mode := range w.Modes {
			for i, f := range mode.Inputs {
				if slices.ContainsFunc(f.Vars(), hidden) {
					return fmt.Errorf("the input %s: %w", problem.Name(problem.Input(w.Trace, i)), ErrScope)
				}
			}
		}
	}
	return nil
}

func (ws Witnesses) between(first, end int) Witnesses {
	return slices.DeleteFunc(slices.Clone(ws), func(w Witness) bool { return w.Trace < first || w.Trace >= end })
}

func (ws Witnesses) starts(system *model.System) model.Set {
	var graphs []model.Set
	for _, w := range ws {
		for i, f := range w.Start {
			graphs = append(graphs, f.Defines(system.State(w.Trace, i)))
		}
	}
	return model.And(graphs...)
}

func (ws Witnesses) inputs(system *model.System, mode int) model.Set {
	var graphs []model.Set
	for _, w := range ws {
		for i, f := range w.Modes[mode].Inputs {
			graphs = append(graphs, f.Defines(system.Input(w.Trace, i)))
		}
	}
	return model.And(graphs...)
}

func (ws Witnesses) keeps(mode int) model.Set {
	var sets []model.Set
	for _, w := range ws {
		sets = append(sets, w.Modes[mode].Keeps)
	}
	return model.And(sets...)
}

// Blocks groups the witnesses of traces that follow one another with no forall between them.
func (ws Witnesses) Blocks() (blocks []Witnesses) {
	first := 0
	for k, w := range ws {
		if k+1 == len(ws) || ws[k+1].Trace != w.Trace+1 {
			blocks = append(blocks, ws[first:k+1])
			first = k + 1
		}
	}
	return blocks
}

// Legality is the induction that the traces of one block are traces of their plants. It assumes nothing
// about later traces, nor that the block's own inputs and next states are legal. The automaton is read
// only if there are several modes, and then has an edge for every letter.
func (ws Witnesses) Legality(problem *model.Problem, reach Reach, block Witnesses, a *automaton.Automaton) Induction {
	system := &problem.System
	first := block[0].Trace
	end := block[len(block)-1].Trace + 1
	earlier := Compose(system, first, reach, ws)
	start := model.And(earlier.Start, block.starts(system))
	step := model.And(earlier.Step, system.Step(first, end))
	// By induction on time, the block's traces have been legal so far.
	soFar := reach.Visited(system, first, end)
	in := Induction{Name: "what a witness keeps", Clauses: &Clauses{System: system, Traces: end, Locations: ws.Modes()}}
	const keeping = "the witness keeps its relation"
	in.Clauses.Transitions = []Transition{{Name: keeping, From: Outside, Given: []model.Set{start}, Instant: true}}
	for _, w := range block {
		name := problem.Prefix[w.Trace].Name + " starts in the initial set"
		in.Clauses.Queries = append(in.Clauses.Queries, outside(name, Outside, system.Starts(w.Trace, w.Trace+1), start)...)
	}
	letters := make([]model.Set, ws.Modes())
	for mode := range letters {
		letters[mode] = model.And(earlier.Letter(mode), soFar, block.inputs(system, mode))
		if ws.Modes() > 1 && mode == automaton.Start {
			letters[mode] = model.And(letters[mode], start)
		}
		in.Sets = append(in.Sets, block.keeps(mode))
		for _, w := range block {
			name := problem.Prefix[w.Trace].Name
			inputs, domain := system.LegalInputs(w.Trace, w.Trace+1), system.Confines(w.Trace, w.Trace+1)
			in.Clauses.Queries = append(in.Clauses.Queries, outside("the input of "+name+" stays in the input set", mode, inputs, letters[mode])...)
			in.Clauses.Queries = append(in.Clauses.Queries, outside(name+" stays in the domain", mode, domain.Rename(system.Next), letters[mode], step)...)
		}
	}
	if ws.Modes() == 1 {
		in.Clauses.Transitions = append(in.Clauses.Transitions, Transition{Name: keeping, Given: []model.Set{letters[0], step}})
		return in
	}
	for _, edge := range a.Edges {
		in.Clauses.Transitions = append(in.Clauses.Transitions, Transition{Name: keeping, From: edge.From, To: edge.To, Given: []model.Set{problem.Guard(edge.Guard), letters[edge.From], step}})
	}
	return in
}

// Obligations yields the legality of every block.
func (ws Witnesses) Obligations(problem *model.Problem, reach Reach, a *automaton.Automaton) Obligations {
	var streams []Obligations
	for _, block := range ws.Blocks() {
		streams = append(streams, ws.Legality(problem, reach, block, a).Obligations)
	}
	return Chain(streams...)
}
