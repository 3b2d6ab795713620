package plan

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// Task is one search that the plan wants.
type Task struct {
	// Key is a hash of what the task means, so an edit that does not change its meaning keeps it.
	Key   string
	Title string
	Spec  v1alpha1.BarrierSearchSpec
}

// keyBytes is enough to tell apart the tasks of one verification, and fits in a name.
const keyBytes = 8

func (p *Plan) newTask(title string, spec v1alpha1.BarrierSearchSpec) (Task, error) {
	text, err := json.Marshal(spec)
	if err != nil {
		return Task{}, err
	}
	if known, found := p.tasks[string(text)]; found {
		return known, nil
	}
	own := p.spec.DeepCopy()
	spec.Model = own.Model
	spec.Solver = own.Solver
	spec.Search.Timeout = own.Search.Timeout
	claim, err := task.CompileIn(p.scope, &spec)
	if err != nil {
		return Task{}, err
	}
	meant, err := json.Marshal(struct {
		Claim  meaning
		Search v1alpha1.SearchOptions
	}{meaningOf(claim), spec.Search})
	digest := sha256.Sum256(meant)
	p.tasks[string(text)] = Task{hex.EncodeToString(digest[:keyBytes]), title, spec}
	return p.tasks[string(text)], err
}

// meaning is what the key of a task is a hash of. It spells spec.system out as stored keys have it.
type meaning struct {
	States, Inputs []string
	*model.Plant
	Plants []model.Plant `json:",omitempty"`
	*task.Claim
}

func meaningOf(claim *task.Claim) meaning {
	m := meaning{States: claim.States, Inputs: claim.Inputs, Claim: claim}
	if only := &claim.Plants[0]; only.Name == "" {
		m.Plant = only
	} else {
		m.Plants = claim.Plants
	}
	return m
}

// domainTask is wanted even where the domain is trivial: it also makes sure that the initial and input
// sets are not empty, and looks for what would make a verdict vacuous.
func (p *Plan) domainTask() (Task, error) {
	spec := v1alpha1.BarrierSearchSpec{Task: v1alpha1.TaskDomain}
	for _, premise := range p.problem.Premises {
		spec.Premises = append(spec.Premises, v1alpha1.Premise{Condition: premise.Text, AtStart: premise.AtStart})
	}
	if len(spec.Premises) > 0 || len(p.spec.Systems) > 0 {
		spec.Quantifiers = p.problem.Quantifiers()
	}
	return p.newTask("runs stay in the domain", spec)
}

// newSpec starts the spec of a task that proves the direction. Hints are about the formula, not its negation.
func (d *direction) newSpec(kind v1alpha1.TaskKind, degree int) v1alpha1.BarrierSearchSpec {
	spec := v1alpha1.BarrierSearchSpec{Task: kind, Search: v1alpha1.SearchOptions{MinDegree: d.spec.Search.MinDegree, MaxDegree: int32(degree)}}
	if !d.negated {
		spec.Hints = *d.spec.Hints.DeepCopy()
	}
	return spec
}

var goalTitles = map[v1alpha1.TaskKind]string{
	v1alpha1.TaskStrategies: "barriers and strategies along a deterministic automaton",
	v1alpha1.TaskInvariant:  "invariants along the automaton",
	v1alpha1.TaskRank:       "invariants and ranks along the automaton",
}

func (d *direction) goalTask(kind v1alpha1.TaskKind, degree int) (Task, error) {
	if kind == v1alpha1.TaskRefutation {
		return d.newTask("a counterexample", v1alpha1.BarrierSearchSpec{Task: kind, Goal: &v1alpha1.Goal{Formula: d.spec.Formula}})
	}
	if kind == v1alpha1.TaskFiniteState {
		return d.newTask("every state of a finite system", v1alpha1.BarrierSearchSpec{Task: kind, Goal: &v1alpha1.Goal{Formula: d.spec.Formula}})
	}
	spec := d.newSpec(kind, degree)
	spec.Goal = &v1alpha1.Goal{Formula: d.spec.Formula, Negate: d.negated}
	if kind == v1alpha1.TaskReachability {
		return d.newTask(d.directed("cells and tubes that enclose every run"), spec)
	}
	if kind == v1alpha1.TaskStrategies {
		spec.Search.Methods = slices.Clone(d.methods)
	}
	return d.newTask(d.titled(goalTitles[kind], degree), spec)
}

func (d *direction) titled(title string, degree int) string {
	return fmt.Sprintf("%s, up to degree %d", d.directed(title), degree)
}

func (d *direction) directed(title string) string {
	if d.negated {
		return "for the negation, " + title
	}
	return title
}

// pairTask asks for one barrier for all the pairs.
func (d *direction) pairTask(pairs []transitionPair, use v1alpha1.DomainUse, degree int) (Task, error) {
	spec := d.newSpec(v1alpha1.TaskPairs, degree)
	spec.Quantifiers = d.problem.Quantifiers()
	if len(d.problem.Terms) > len(d.scope.System.Terms) {
		spec.Goal = &v1alpha1.Goal{Formula: d.spec.Formula}
	}
	spec.DomainUse = use
	if !d.problem.AnyPlant(task.HasDomainToProve) {
		spec.DomainUse = v1alpha1.DomainUseIgnore // there is nothing to assume
	}
	var titles []string
	for _, pair := range pairs {
		text := d.describe(pair)
		title := fmt.Sprintf("after %s, never %s", text.From, text.Avoid)
		if pair.from == initialSet {
			title = "at the start, never " + text.Avoid
		}
		spec.Pairs = append(spec.Pairs, text)
		if !slices.Contains(titles, title) {
			titles = append(titles, title)
		}
	}
	if d.problem.IsUniversal() && len(pairs) == 1 && pairs[0].from == initialSet {
		// It needs no barrier, so one task serves all degrees and hints.
		spec.Search = v1alpha1.SearchOptions{}
		spec.Hints = v1alpha1.Hints{}
		return d.newTask(titles[0], spec)
	}
	return d.newTask(d.titled(strings.Join(titles, "; "), degree), spec)
}

// describe writes a pair with the guards exactly as the checker will read them, so that the facts
// of its search close the obligations of the assembled proof.
func (d *direction) describe(pair transitionPair) v1alpha1.Pair {
	a := d.violations
	text := v1alpha1.Pair{From: "true", Avoid: d.problem.Describe(a, []int{pair.avoid}), Timing: v1alpha1.TimingAtStart}
	if pair.from == initialSet {
		return text
	}
	from := a.Edges[pair.from]
	text.From = d.problem.Describe(a, []int{pair.from})
	text.Timing = v1alpha1.TimingLater
	if from.From == automaton.Start {
		text.Timing = v1alpha1.TimingAfterStart
	}
	// Between the two edges a run may wander through the whole component.
	var wandering []int
	component := a.Components()
	for i, edge := range a.Edges {
		if i != pair.avoid && component[edge.From] == component[from.To] && component[edge.To] == component[from.To] {
			wandering = append(wandering, i)
		}
	}
	text.While = d.problem.Describe(a, wandering)
	return text
}
