package falsify

import (
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

const (
	maxPeriod = simulate.CommonPeriod
	// lookFurther is how many times longer than the exact run a simulation must keep the limit's letters,
	// and minLook the fewest steps for which it must.
	lookFurther = 8
	minLook     = 1 << 14
	// entryStride makes the search for a limit's first step advance by a sixteenth, and not step by step.
	entryStride = 16
)

var errNoLimit = errors.New("the run settles into no short pattern that violates the formula")

// limit is what a run's letters settle into, going by a long simulation.
type limit struct {
	// pattern has the fewest literals that make the word a violation, by step modulo the period. It is empty if there are none.
	pattern pattern
	// from is the step from which the run keeps them.
	from int
	// looked is the length of the simulation.
	looked int
}

// pattern is letters that repeat, counted from step 0.
type pattern []automaton.Cube

func (p pattern) at(step int) automaton.Cube { return p[step%len(p)] }

// mayGoOn reports whether it can help to show how a run goes on. It cannot if only a bad prefix violates the
// body, and the run has none.
func mayGoOn(run *exactRun, _ endingBudget) bool {
	return run.badPrefix > 0 || !run.machine.Violations.IsFinitary()
}

// violatingLimit returns the limit of least period with which the run violates the body.
func (run *exactRun) violatingLimit() (*limit, error) {
	if run.limit == nil {
		run.limit = run.findLimit()
	}
	if len(run.limit.pattern) == 0 {
		return nil, errNoLimit
	}
	return run.limit, nil
}

func (run *exactRun) findLimit() *limit {
	length := len(run.letters)
	simulated := run.machine.Word(run.Scenario, max(lookFurther*length, minLook))
	for period := len(run.loop); period <= min(maxPeriod, length/2); period += len(run.loop) {
		kept := run.keptLiterals(simulated, period)
		if run.violatesWith(kept, length) {
			needed := run.neededLiterals(kept)
			return &limit{needed, run.entry(needed), len(simulated)}
		}
	}
	return &limit{}
}

// keptLiterals returns the literals of the last exact steps that a longer simulation goes on repeating.
func (run *exactRun) keptLiterals(simulated []automaton.Cube, period int) pattern {
	length := len(run.letters)
	kept := make(pattern, period)
	for t := length - period; t < length; t++ {
		kept[t%period] = slices.Clone(run.letters[t])
	}
	for t := length; t < len(simulated); t++ {
		kept[t%period] = slices.DeleteFunc(kept[t%period], func(l automaton.Literal) bool { return !slices.Contains(simulated[t], l) })
	}
	return kept
}

// violatesWith reports whether the letters up to a step, and from there a pattern, violate the body.
func (run *exactRun) violatesWith(p pattern, entry int) bool {
	word := automaton.Word{Letters: slices.Clone(run.letters[:entry]), Loop: entry}
	for k := range p {
		word.Letters = append(word.Letters, p.at(entry+k))
	}
	return word.Satisfies(run.violation)
}

// neededLiterals drops each literal that the violation can do without, since each must be proved.
func (run *exactRun) neededLiterals(kept pattern) pattern {
	needed := slices.Clone(kept)
	for phase := range needed {
		for k := range slices.Backward(needed[phase]) {
			whole := needed[phase]
			needed[phase] = slices.Delete(slices.Clone(whole), k, k+1)
			if !run.violatesWith(needed, len(run.letters)) {
				needed[phase] = whole
			}
		}
	}
	return needed
}

// entry returns an early step past the stem from which the run keeps a pattern, and violates the body with it.
func (run *exactRun) entry(p pattern) int {
	keeps := func(t int) bool {
		return !slices.ContainsFunc(p.at(t), func(l automaton.Literal) bool { return !slices.Contains(run.letters[t], l) })
	}
	length := len(run.letters)
	from := length
	for from > len(run.stem) && keeps(from-1) {
		from--
	}
	for from < length && !run.violatesWith(p, from) {
		from = min(from+1+from/entryStride, length)
	}
	return from
}
