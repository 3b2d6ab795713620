package evidence

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// finiteState shows runs that violate a formula with only forall as any other counterexample.
func finiteState(ctx context.Context, problem *model.Problem, c *finite.Certificate) (shown v1alpha1.Evidence, err error) {
	m, err := finite.New(finite.NewMeter(ctx, finite.CheckLimits), problem)
	if err != nil {
		return shown, err
	}
	if c.Negated && len(c.Runs) == len(problem.Prefix) {
		if shown.Counterexample = violatingRuns(ctx, m, c); shown.Counterexample != nil {
			return shown, nil
		}
	}
	shown.FiniteState = &v1alpha1.FiniteState{Claim: claimOf(problem, c)}
	if len(c.Runs) > 0 {
		fixed, runs := SideBySide(problem, c)
		// Long numbers may be past what this replay can show. The proof has them all the same.
		if lines, err := table(ctx, fixed, runs, -1, relevant(m, len(c.Runs))); err == nil {
			shown.FiniteState.Runs, shown.FiniteState.Then = lines, afterwards(runs)
		}
	}
	if len(c.Runs) < len(problem.Prefix) {
		shown.FiniteState.Traces, err = sizes(m, len(c.Runs))
	}
	return shown, err
}

// SideBySide writes the runs of a certificate as one lasso, with a problem that has only their traces and no atom.
// If their loops take too long to meet, it has only the first steps. The cycle closes in the states that matter.
func SideBySide(problem *model.Problem, c *finite.Certificate) (*model.Problem, *proof.Counterexample) {
	const longest, bits = 1 << 12, 1 << 10
	numbers := func(values []poly.Number) (constants []poly.Poly) {
		for _, value := range values {
			constants = append(constants, poly.Constant(value.Rat()))
		}
		return constants
	}
	fixed := &model.Problem{System: problem.System, Prefix: slices.Clone(problem.Prefix[:len(c.Runs)]), Body: automaton.Constant(true)}
	runs := &proof.Counterexample{Bits: bits, Cycle: 1}
	stem := 0
	for k, run := range c.Runs {
		fixed.Prefix[k].Exists = false
		runs.Starts = append(runs.Starts, numbers(run.Start))
		stem = max(stem, run.Loop)
		for period := runs.Cycle; runs.Cycle%run.Period() != 0 && runs.Cycle <= longest; {
			runs.Cycle += period
		}
	}
	length := stem + runs.Cycle
	if length > longest {
		length, runs.Cycle = longest, 0
	}
	runs.Steps = make([]proof.Step, length)
	for step := range runs.Steps {
		for _, run := range c.Runs {
			runs.Steps[step].Inputs = append(runs.Steps[step].Inputs, numbers(run.At(step)))
		}
	}
	return fixed, runs
}

// violatingRuns is nil if the steps that can be shown do not show the failure.
func violatingRuns(ctx context.Context, m *finite.Model, c *finite.Certificate) *v1alpha1.Counterexample {
	fixed, runs := SideBySide(m.Problem, c)
	fixed.Atoms = m.Problem.Atoms
	letters, _, err := runs.Replay(ctx, fixed, nil)
	if err != nil {
		return nil
	}
	word := automaton.Word{Letters: letters, Loop: len(letters) - runs.Cycle}
	if runs.Cycle == 0 {
		word.Letters = append(word.Letters, nil)
	}
	violation, err := automaton.Normal(ctx, automaton.Not(m.Problem.Body))
	if err != nil || !word.Satisfies(violation) {
		return nil
	}
	step, failure, _ := blame(fixed, word, violation)
	lines, err := table(ctx, fixed, runs, step, relevant(m, len(c.Runs)))
	if err != nil {
		return nil
	}
	return &v1alpha1.Counterexample{Step: int32(step), Failure: failure, Table: lines, Then: afterwards(runs)}
}

func afterwards(runs *proof.Counterexample) string {
	if runs.Cycle == 0 {
		return "The runs go on as the proof has them."
	}
	return repeats(runs)
}

// claimOf words what the checker has shown.
func claimOf(problem *model.Problem, c *finite.Certificate) string {
	claim := c.Claim(problem)
	var clauses []string
	for first, end := 0, 0; first < len(claim.Prefix); first = end {
		var names []string
		isFixed, exists := first < len(c.Runs), claim.Prefix[first].Exists
		for end < len(claim.Prefix) && claim.Prefix[end].Exists == exists && end < len(c.Runs) == isFixed {
			names = append(names, claim.Prefix[end].Name)
			end++
		}
		list := strings.Join(names, " and ")
		switch {
		case isFixed:
			clauses = append(clauses, "with "+list+" as below")
		case exists:
			clauses = append(clauses, "for some "+list)
		default:
			clauses = append(clauses, "for every "+list)
		}
	}
	outcome := "holds"
	if c.Negated {
		outcome = "fails"
	}
	text := fmt.Sprintf("%s, the body %s.", strings.Join(clauses, ", "), outcome)
	if slices.ContainsFunc(claim.Prefix[len(c.Runs):], func(t model.Trace) bool { return t.Exists }) {
		text += " A trace may be chosen by the whole future of those before it."
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// relevant lists the states and inputs of the first traces that the formula depends on. Of many, it keeps those that it reads.
func relevant(m *finite.Model, traces int) []poly.Var {
	var read, others []poly.Var
	for trace := range traces {
		add := func(vars []poly.Var, indices []int) []poly.Var {
			for _, index := range indices {
				vars = append(vars, m.Problem.Var(model.Coordinate{Trace: trace, Index: index}))
			}
			return vars
		}
		read = add(read, m.Reads(trace))
		plant := m.PlantOf(trace)
		for _, state := range plant.Cone(m.Reads(trace)) {
			others = add(others, m.Indices(0, plant.Dynamics[state].Vars()))
		}
	}
	return firstColumns(m.Problem, append(read, others...))
}

// sizes tabulates the graph of each trace from a given one on.
func sizes(m *finite.Model, first int) ([]string, error) {
	const mostNames = 8
	var text strings.Builder
	aligned := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(aligned, "trace\tstarts\tstates\ttransitions\ttracks")
	for trace := first; trace < len(m.Problem.Prefix); trace++ {
		space, err := m.Explore(trace)
		if err != nil {
			return nil, err
		}
		states, transitions := 0, 0
		for _, out := range space.Out {
			states += min(len(out), 1)
			for _, bundle := range out {
				transitions += len(bundle.To)
			}
		}
		var names []string
		for _, state := range space.Machine.Tracked {
			names = append(names, m.Problem.States[state])
		}
		tracks := strings.Join(names[:min(len(names), mostNames)], ", ")
		if len(names) > mostNames {
			tracks += fmt.Sprintf(" and %d more", len(names)-mostNames)
		} else if len(names) == 0 {
			tracks = "no state"
		}
		fmt.Fprintf(aligned, "%s\t%d\t%d\t%d\t%s\n", m.Problem.Prefix[trace].Name, len(space.Starts), states, transitions, tracks)
	}
	err := aligned.Flush()
	return strings.Split(strings.TrimSuffix(text.String(), "\n"), "\n"), err
}
