package evidence

import (
	"fmt"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// foreseeing describes an argument about the extended problem, and what its witnesses foresee of the given one.
func foreseeing(given, extended *model.Problem, a *proof.Argument) (v1alpha1.Evidence, error) {
	shown, err := argument(extended, a)
	shown.Witnesses = Foreseeing(given, a, shown.Witnesses)
	return shown, err
}

// Foreseeing adds to the first description of each witness what it may know of the future. The problem is the one
// without foresight.
func Foreseeing(problem *model.Problem, argument *proof.Argument, witnesses []v1alpha1.Witness) []v1alpha1.Witness {
	if argument.Foresight == nil {
		return witnesses
	}
	for trace, bound := range problem.Prefix {
		if k := slices.IndexFunc(witnesses, func(w v1alpha1.Witness) bool { return w.Trace == bound.Name }); k >= 0 {
			witnesses[k].Foresees = foreseen(problem, argument.Foresight, trace)
		}
	}
	return witnesses
}

func foreseen(problem *model.Problem, f *model.Foresight, witness int) (lines []string) {
	for _, trace := range f.Buffered {
		if trace < witness {
			lines = append(lines, buffer(problem, trace, f.Steps))
		}
	}
	for k, prophecy := range f.Prophecies {
		if prophecy.Trace >= witness {
			continue
		}
		name := fmt.Sprintf("%s[%s]", model.ProphecyName(k), problem.Prefix[prophecy.Trace].Name)
		text := claim(problem, prophecy.Claim)
		switch {
		case prophecy.Value != nil:
			lines = append(lines, fmt.Sprintf("what %s is when %s first holds, as %s", prophecy.Value.Format(problem.Name), text, name))
		case prophecy.EveryStep:
			lines = append(lines, fmt.Sprintf("whether %s holds from each step, as %s, which is 1 or 0", text, name))
		default:
			lines = append(lines, fmt.Sprintf("whether %s holds, as %s, which is 1 or 0", text, name))
		}
	}
	return lines
}

func buffer(problem *model.Problem, trace, steps int) string {
	name := problem.Prefix[trace].Name
	inputs := slices.DeleteFunc(problem.InputVars(trace), problem.Lacks)
	text := fmt.Sprintf("the inputs of %s, %d steps ahead", name, steps)
	if steps == 1 {
		text = fmt.Sprintf("the inputs of %s, 1 step ahead", name)
	}
	if len(inputs) > 0 {
		text += fmt.Sprintf(", as in %s%s[%s]", problem.System.Name(inputs[0]), strings.Repeat("'", steps), name)
	}
	return text
}

// claim writes one in the manifest language, so that it can stand as an operand.
func claim(problem *model.Problem, c model.Claim) string {
	operator := c.Operator
	if w := c.Window; w != nil {
		last := fmt.Sprint(w.Last)
		if w.Last == automaton.Endless {
			last = "inf"
		}
		if left := c.Operands[0]; left.Operator == "" && left.Set.IsEverything() {
			operator, c.Operands = "F", c.Operands[1:]
		}
		operator += fmt.Sprintf("[%d,%s]", w.First, last)
	}
	switch len(c.Operands) {
	case 0:
		return "(" + problem.FormatSet(c.Set) + ")"
	case 1:
		return operator + " " + claim(problem, c.Operands[0])
	}
	return fmt.Sprintf("(%s %s %s)", claim(problem, c.Operands[0]), operator, claim(problem, c.Operands[1]))
}
