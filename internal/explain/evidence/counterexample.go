package evidence

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"sort"
	"strconv"
	"strings"
	"text/tabwriter"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// A long table shows its first steps, those round the failure, and its last.
const (
	maxRows     = 20
	rowsAtEnds  = 4
	maxColumns  = 16
	shownDigits = 8
)

func counterexample(ctx context.Context, problem *model.Problem, c *proof.Counterexample) (*v1alpha1.Counterexample, error) {
	word, err := c.Word(ctx, problem)
	if err != nil {
		return nil, err
	}
	violation, err := automaton.Normal(ctx, automaton.Not(problem.Body))
	if err != nil {
		return nil, err
	}
	step, failure, atoms := blame(problem, word, violation)
	shown := &v1alpha1.Counterexample{Step: int32(step), Failure: failure, Then: "The formula fails however the runs go on."}
	switch length := c.Length(); {
	case c.Cycle > 0:
		shown.Then = repeats(c)
	case len(c.Tail) > 0:
		shown.Then = fmt.Sprintf("From step %d the inputs repeat with period %d.", length, len(c.Tail))
		if len(problem.Inputs) == 0 {
			shown.Then = fmt.Sprintf("The runs go on from step %d.", length)
		} else if len(c.Tail) == 1 {
			shown.Then = fmt.Sprintf("From step %d the inputs stay the same.", length)
		}
		if set := c.Tail[0].Set; !set.IsEverything() {
			shown.Then += fmt.Sprintf(" The states keep coming back to %s.", problem.FormatSet(set))
		}
		// The table shows one round of the tail too.
		longer := &proof.Counterexample{Starts: c.Starts, Steps: slices.Clone(c.Steps), Bits: c.Bits}
		for _, phase := range c.Tail {
			longer.Steps = append(longer.Steps, proof.Step{Inputs: phase.Inputs})
		}
		if shown.Table, err = table(ctx, problem, longer, step, columns(problem, atoms)); err == nil {
			return shown, nil
		}
	}
	shown.Table, err = table(ctx, problem, c, step, columns(problem, atoms))
	return shown, err
}

// repeats words a cycle.
func repeats(c *proof.Counterexample) string {
	last := c.Length() - 1
	if c.Cycle == 1 {
		return fmt.Sprintf("Step %d repeats for ever.", last)
	}
	return fmt.Sprintf("Steps %d to %d repeat for ever.", last+1-c.Cycle, last)
}

// blame forgets as much of the word as it can, from the end, and names the atoms whose last needed
// values come latest, and those that are needed for ever.
func blame(problem *model.Problem, word automaton.Word, violation []automaton.Node) (step int, failure string, atoms []int) {
	without := func(atom, from int) automaton.Word {
		less := automaton.Word{Letters: slices.Clone(word.Letters), Loop: word.Loop}
		for t := from; t < len(less.Letters); t++ {
			less.Letters[t] = slices.DeleteFunc(slices.Clone(less.Letters[t]), func(l automaton.Literal) bool { return l.Atom == atom })
		}
		return less
	}
	// One round of the loop is written out, so that a step in it can be told from all its repeats.
	word = automaton.Word{Letters: slices.Concat(word.Letters, word.Letters[word.Loop:]), Loop: len(word.Letters)}
	var once, always []string
	step = -1
	for atom := range slices.Backward(problem.Atoms) {
		needed := sort.Search(word.Loop+1, func(from int) bool { return without(atom, from).Satisfies(violation) })
		if needed > word.Loop {
			always = append(always, value(problem, atom, word.Letters[word.Loop:]))
			atoms = append(atoms, atom)
			continue
		}
		word = without(atom, needed)
		if needed == 0 || needed-1 < step {
			continue
		}
		if needed-1 > step {
			step = needed - 1
			once = nil
		}
		once = append(once, value(problem, atom, word.Letters[step:needed]))
		atoms = append(atoms, atom)
	}
	var sentences []string
	if len(once) > 0 {
		sentences = append(sentences, fmt.Sprintf("At step %d, %s.", step, strings.Join(once, ", and ")))
	}
	if len(always) > 0 {
		from := periodicFrom(word)
		step = max(step, from)
		sentences = append(sentences, fmt.Sprintf("From step %d on, %s.", from, strings.Join(always, ", and ")))
	}
	if len(sentences) == 0 {
		return 0, "No run satisfies the body.", nil
	}
	return step, strings.Join(sentences, " "), atoms
}

// periodicFrom returns the first step from which each letter says all that the loop, continued backwards, would say there.
func periodicFrom(word automaton.Word) int {
	loop := word.Letters[word.Loop:]
	phase := 0
	for step := word.Loop - 1; step >= 0; step-- {
		phase = (phase + len(loop) - 1) % len(loop)
		if slices.ContainsFunc(loop[phase], func(l automaton.Literal) bool { return !slices.Contains(word.Letters[step], l) }) {
			return step + 1
		}
	}
	return 0
}

// value says what an atom is over some letters.
func value(problem *model.Problem, atom int, letters []automaton.Cube) string {
	for _, negated := range []bool{true, false} {
		if !slices.ContainsFunc(letters, func(c automaton.Cube) bool {
			return !slices.Contains(c, automaton.Literal{Atom: atom, Negated: negated})
		}) {
			return fmt.Sprintf("%s is %t", problem.Atoms[atom].Text, !negated)
		}
	}
	return problem.Atoms[atom].Text + " keeps changing"
}

// columns lists the states and inputs of every trace. Of many, it keeps first those that the atoms read.
func columns(problem *model.Problem, atoms []int) (vars []poly.Var) {
	for _, atom := range slices.Backward(atoms) {
		vars = append(vars, problem.Leaves(problem.Atoms[atom].Set.Vars())...)
	}
	for trace := range problem.Prefix {
		vars = slices.Concat(vars, problem.StateVars(trace), problem.InputVars(trace))
	}
	return firstColumns(problem, vars)
}

// firstColumns keeps as many of the variables as fit, in the order of the traces.
func firstColumns(problem *model.Problem, vars []poly.Var) (kept []poly.Var) {
	for _, v := range vars {
		if len(kept) < maxColumns && !problem.Lacks(v) && !slices.Contains(kept, v) {
			kept = append(kept, v)
		}
	}
	slices.SortFunc(kept, func(u, v poly.Var) int {
		left, right := problem.Coordinate(u), problem.Coordinate(v)
		return cmp.Or(cmp.Compare(left.Trace, right.Trace), cmp.Compare(left.Index, right.Index))
	})
	return kept
}

func table(ctx context.Context, problem *model.Problem, c *proof.Counterexample, failing int, vars []poly.Var) ([]string, error) {
	var text strings.Builder
	aligned := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	length := c.Length()
	last := -1
	row := func(first string, cell func(poly.Var) string) {
		cells := []string{first}
		for _, v := range vars {
			cells = append(cells, cell(v))
		}
		fmt.Fprintln(aligned, strings.Join(cells, "\t"))
	}
	row("step", problem.Name)
	_, _, err := c.Replay(ctx, problem, func(step int, box proof.Box) {
		if length > maxRows && step >= rowsAtEnds && step < length-rowsAtEnds && max(step-failing, failing-step) >= rowsAtEnds {
			return
		}
		if step > last+1 {
			row("...", func(poly.Var) string { return "..." })
		}
		label := strconv.Itoa(step)
		last = step
		if step == failing {
			label += " *"
		}
		row(label, func(v poly.Var) string { return number(box[v]) })
	})
	if err == nil {
		err = aligned.Flush()
	}
	return strings.Split(strings.TrimSuffix(text.String(), "\n"), "\n"), err
}

// number writes a value exactly if that is short, and otherwise marks it as rounded.
func number(x interval.Interval) string {
	if x.IsUnknown() {
		return "unknown"
	}
	if exact := poly.FormatNumber(x.Low); x.IsExact() && len(exact) <= 2*shownDigits {
		return exact
	}
	return "~" + new(big.Float).SetRat(x.Low).Text('g', shownDigits)
}
