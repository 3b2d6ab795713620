package plan

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/task"
)

// Task is one search that the plan wants.
type Task struct {
	// Key is a hash of what the task means, so an edit that does not change its meaning keeps it.
	Key   string
	Title string
	Spec  v1alpha1.BarrierSearchSpec
}

const keyBytes = 8

func (p *Plan) newTask(title string, spec v1alpha1.BarrierSearchSpec) (Task, error) {
	own := p.spec.DeepCopy()
	spec.Model, spec.Search, spec.Solver = own.Model, own.Search, own.Solver
	spec.Search.Parallelism = 0
	claim, err := task.CompileIn(p.scope, &spec)
	if err != nil {
		return Task{}, err
	}
	meaning, err := json.Marshal(struct {
		Claim  *task.Claim
		Search v1alpha1.SearchOptions
	}{claim, spec.Search})
	digest := sha256.Sum256(meaning)
	return Task{hex.EncodeToString(digest[:keyBytes]), title, spec}, err
}

// domainTask is wanted even where the domain is trivial: like every task it first makes sure that
// the initial and input sets are not empty, and a formula may need no other task.
func (p *Plan) domainTask() (Task, error) {
	return p.newTask("runs stay in the domain", v1alpha1.BarrierSearchSpec{Task: v1alpha1.TaskDomain})
}

// initialSet stands for the edge that leads into the automaton's start state.
const initialSet = -1

// transitionPair is two consecutive edges of a lasso.
type transitionPair struct{ from, avoid int }

func (p *Plan) pairTask(pair transitionPair, use v1alpha1.DomainUse) (Task, error) {
	if p.problem.Restrict || p.problem.Domain.IsEverything() {
		use = v1alpha1.DomainUseIgnore // there is nothing to assume
	}
	var quantifiers []string
	for _, trace := range p.problem.Prefix {
		quantifiers = append(quantifiers, "forall "+trace.Name+".")
	}
	text := p.describe(pair)
	title := fmt.Sprintf("after %s, never %s", text.From, text.Avoid)
	if pair.from == initialSet {
		title = "at the start, never " + text.Avoid
	}
	return p.newTask(title, v1alpha1.BarrierSearchSpec{
		Task:        v1alpha1.TaskPairs,
		Quantifiers: strings.Join(quantifiers, " "),
		Pairs:       []v1alpha1.Pair{text},
		DomainUse:   use,
		Hints:       v1alpha1.Hints{Invariants: p.spec.Hints.Invariants},
	})
}

// describe writes a pair with the guards exactly as the checker will read them, so that the facts
// of its search close the obligations of the assembled proof.
func (p *Plan) describe(pair transitionPair) v1alpha1.Pair {
	edges, names := p.violations.Edges, p.problem.AtomTexts()
	text := v1alpha1.Pair{From: "true", Avoid: edges[pair.avoid].Guard.Format(names), Timing: v1alpha1.TimingAtStart}
	if pair.from == initialSet {
		return text
	}
	from := edges[pair.from]
	text.From, text.Timing = from.Guard.Format(names), v1alpha1.TimingLater
	if from.From == automaton.Start {
		text.Timing = v1alpha1.TimingAfterStart
	}
	// Between the two edges a run may wander through the whole component.
	var wandering automaton.Guard
	component := p.violations.Components()
	for i, edge := range edges {
		if i != pair.avoid && component[edge.From] == component[from.To] && component[edge.To] == component[from.To] {
			wandering = append(wandering, edge.Guard...)
		}
	}
	text.While = wandering.Format(names)
	return text
}
