package falsify

import (
	"cmp"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

const (
	maxPeriod = 12
	// entryBits is the length to which the states that enter a tail are rounded.
	entryBits = 48
	// lookFurther is how many times longer than the suspect's a simulation must keep the tail's letters,
	// and minLook the fewest steps for which it must.
	lookFurther, minLook = 8, 1 << 14
)

// withTail ends a run in a set that its last inputs map into itself, or else steers it to rest.
func (r *refuter) withTail(run replayed) *proof.Proof {
	_, simulated := r.machine.Trace(run.Scenario, max(lookFurther*len(run.letters), minLook))
	length, stays := len(run.letters), r.stays(run, len(simulated))
	for period := len(run.loop); period <= min(maxPeriod, length/2); period += len(run.loop) {
		pattern, from := r.pattern(run, simulated, period)
		if pattern == nil {
			continue
		}
		for _, entry := range slices.Compact([]int{from, min(2*from+maxPeriod, length), length}) {
			if !stays {
				break
			}
			c := run.prefix(entry, run.bits)
			for k := range period {
				c.Tail = append(c.Tail, proof.Phase{Inputs: run.inputs(entry + k), Letter: pattern[(entry+k)%period]})
			}
			if found := r.enclosed(c); found != nil {
				return found
			}
		}
		return r.landed(run, cmp.Or(r.badPrefix(run.letters), from), slices.Concat(pattern...))
	}
	return nil
}

// stays reports whether a long simulation remains in a restricted domain.
func (r *refuter) stays(run replayed, length int) bool {
	_, letters := r.machine.WithExitRule(simulate.ExitEnds).Trace(run.Scenario, length)
	return len(letters) == length
}

// pattern returns the fewest literals, by step modulo the period, that the simulated run keeps in the
// end and that make its word a violation; and the step from which it keeps them.
func (r *refuter) pattern(run replayed, simulated []automaton.Cube, period int) (pattern []automaton.Cube, from int) {
	length := len(run.letters)
	pattern = make([]automaton.Cube, period)
	for t := length - period; t < length; t++ {
		pattern[t%period] = slices.Clone(run.letters[t])
	}
	for t := length; t < len(simulated); t++ {
		pattern[t%period] = slices.DeleteFunc(pattern[t%period], func(l automaton.Literal) bool { return !slices.Contains(simulated[t], l) })
	}
	violates := func(entry int) bool {
		word := automaton.Word{Letters: slices.Clone(run.letters[:entry]), Loop: entry}
		for k := range period {
			word.Letters = append(word.Letters, pattern[(entry+k)%period])
		}
		return word.Satisfies(r.violation)
	}
	if !violates(length) {
		return nil, 0
	}
	for phase := range pattern {
		for k := range slices.Backward(pattern[phase]) {
			whole := pattern[phase]
			if pattern[phase] = slices.Delete(slices.Clone(whole), k, k+1); !violates(length) {
				pattern[phase] = whole
			}
		}
	}
	keeps := func(t int) bool {
		return !slices.ContainsFunc(pattern[t%period], func(l automaton.Literal) bool { return !slices.Contains(run.letters[t], l) })
	}
	for from = length; from > len(run.stem) && keeps(from-1); {
		from--
	}
	for from < length && !violates(from) {
		from += 1 + min(from/16, length-from-1)
	}
	return pattern, from
}

// enclosed looks for the sets of a tail.
func (r *refuter) enclosed(c *proof.Counterexample) *proof.Proof {
	_, end, err := c.Replay(r.ctx, r.problem, nil)
	if err != nil {
		return nil
	}
	var entry []model.Set
	states := r.problem.AllStates(len(r.problem.Prefix))
	for _, v := range states {
		x, box := poly.Variable(v), end[v].Rounded(entryBits)
		twin := slices.IndexFunc(states, func(u poly.Var) bool { return end[u].IsExact() && end[u].Low.Cmp(end[v].Low) == 0 })
		switch {
		case box.IsExact():
			entry = append(entry, model.Where(x.Sub(poly.Constant(box.Low)), model.Zero))
		case end[v].IsExact() && states[twin] != v:
			entry = append(entry, model.Where(x.Sub(poly.Variable(states[twin])), model.Zero))
		default:
			entry = append(entry, model.Where(x.Sub(poly.Constant(box.Low)), model.NonNegative), model.Where(x.Sub(poly.Constant(box.High)), model.NonPositive))
		}
	}
	clauses := c.Circuit(r.problem).Clauses
	clauses.Transitions = append(clauses.Transitions, proof.Transition{Name: "the steps end in the tail", From: proof.Outside, Given: entry, Instant: true})
	sets, err := invariant.New(r.Prover, clauses, invariant.Options{Budget: invariant.UpTo(2)}).Solve(r.ctx)
	if err != nil {
		return nil
	}
	for k := range c.Tail {
		c.Tail[k].Set = sets[k]
	}
	return r.accepted(c)
}
