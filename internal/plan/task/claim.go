package task

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// Scope compiles what both kinds of manifest say about the system.
func Scope(m *v1alpha1.Model) (*model.Scope, error) {
	if len(m.Systems) > 0 && !reflect.ValueOf(m.System).IsZero() {
		return nil, &model.Error{Field: "spec.systems", Cause: "give either system or systems; move the one under the other, with a name"}
	}
	source := sourceOf(m.System)
	source.Constants, source.Predicates = m.Constants, m.Predicates
	source.Systems = map[string]model.Source{}
	for name, system := range m.Systems {
		source.Systems[name] = sourceOf(system)
	}
	return model.Compile(source)
}

func sourceOf(system v1alpha1.System) model.Source {
	return model.Source{
		Dynamics:    system.Dynamics,
		Definitions: system.Definitions,
		Sampling:    system.Sampling,
		Inputs:      system.Inputs,
		Domain:      system.Domain,
		Initial:     system.Initial,
		Restrict:    system.DomainPolicy == v1alpha1.DomainRestrict,
	}
}

// Claim is the exact meaning of a BarrierSearch.
type Claim struct {
	// Problem has the goal's formula, or one that says what the pairs claim.
	model.Problem
	Kind      v1alpha1.TaskKind
	DomainUse v1alpha1.DomainUse
	Pairs     []Pair
	// Refutes says that the task shows its goal to fail.
	Refutes bool
	Hints   model.Hints
	// Known is no part of the meaning.
	Known Known `json:"-"`
}

// HasGoal reports whether the task decides a whole formula.
func (c *Claim) HasGoal() bool { return c.Kind != v1alpha1.TaskPairs && c.Kind != v1alpha1.TaskDomain }

// Pair is the exact meaning of a v1alpha1.Pair.
type Pair struct {
	From, While, Avoid model.Set
	Timing             v1alpha1.Timing
}

// IsFromStart reports whether From is read at the first step alone.
func (p Pair) IsFromStart() bool {
	return p.Timing == v1alpha1.TimingAtStart || p.Timing == v1alpha1.TimingAfterStart
}

// Compile reads a BarrierSearch. An error means that it is invalid.
func Compile(spec *v1alpha1.BarrierSearchSpec) (*Claim, error) {
	scope, err := Scope(&spec.Model)
	if err != nil {
		return nil, err
	}
	return CompileIn(scope, spec)
}

// CompileIn is Compile for a spec whose model is already compiled.
func CompileIn(scope *model.Scope, spec *v1alpha1.BarrierSearchSpec) (*Claim, error) {
	scope = scope.Fork()
	claim := &Claim{
		Problem:   model.Problem{Warnings: scope.Warnings()},
		Kind:      cmp.Or(spec.Task, v1alpha1.TaskPairs),
		DomainUse: cmp.Or(spec.DomainUse, v1alpha1.DomainUseProve),
	}
	var err error
	claim.Known, err = readKnown(spec.Known)
	if err != nil {
		return nil, err
	}
	switch claim.Kind {
	case v1alpha1.TaskDomain:
		err = claim.readPremises(scope, spec)
		claim.System = scope.System.Over(claim.Prefix)
		return claim, err
	case v1alpha1.TaskPairs:
		err = claim.readPairs(scope, spec)
	default:
		err = claim.readGoal(scope, spec.Goal)
	}
	if err != nil {
		return nil, err
	}
	prefix := claim.Prefix
	if claim.Refutes {
		prefix = claim.Negated().Prefix
	}
	claim.Hints, err = scope.Hints(prefix, spec.Hints.Starts, spec.Hints.Inputs, spec.Hints.Invariants)
	claim.System = scope.System.Over(claim.Prefix)
	return claim, err
}

func (c *Claim) readGoal(scope *model.Scope, goal *v1alpha1.Goal) error {
	if goal == nil {
		return &model.Error{Field: "spec.goal", Cause: fmt.Sprintf("the task %s needs a goal", c.Kind)}
	}
	problem, err := scope.Problem(model.Text{Field: "spec.goal.formula", Value: goal.Formula})
	if err != nil {
		return err
	}
	c.Problem = *problem
	c.Refutes = goal.Negate || c.Kind == v1alpha1.TaskRefutation
	if c.Refutes {
		problem = problem.Negated()
	}
	switch {
	case c.Kind == v1alpha1.TaskRefutation && !c.IsUniversal():
		return &model.Error{Field: "spec.goal.formula", Cause: "concrete runs refute only a formula whose quantifiers are all forall"}
	case c.Kind == v1alpha1.TaskStrategies && !problem.IsForallExists():
		return &model.Error{Field: "spec.goal.formula", Cause: "strategies along an automaton need a prefix in which no forall follows an exists"}
	}
	return nil
}

func (c *Claim) readPremises(scope *model.Scope, spec *v1alpha1.BarrierSearchSpec) (err error) {
	// Of named systems, the quantifiers pick those that the task is about.
	if len(spec.Premises) == 0 && (len(spec.Systems) == 0 || spec.Quantifiers == "") {
		return nil
	}
	if c.Prefix, err = scope.Prefix(model.Text{Field: "spec.quantifiers", Value: spec.Quantifiers}); err != nil {
		return err
	}
	for i, premise := range spec.Premises {
		set, _, err := scope.Condition(c.Prefix, model.Text{Field: fmt.Sprintf("spec.premises[%d].condition", i), Value: premise.Condition})
		if err != nil {
			return err
		}
		c.Premises = append(c.Premises, model.Premise{Atom: model.Atom{Text: premise.Condition, Set: set}, AtStart: premise.AtStart})
	}
	return nil
}

func (c *Claim) readPairs(scope *model.Scope, spec *v1alpha1.BarrierSearchSpec) (err error) {
	if c.Prefix, err = scope.Prefix(model.Text{Field: "spec.quantifiers", Value: spec.Quantifiers}); err != nil {
		return err
	}
	if len(spec.Pairs) == 0 {
		return &model.Error{Field: "spec.pairs", Cause: "a Pairs task needs at least one pair"}
	}
	c.Warnings = append(c.Warnings, scope.PrefixWarnings(c.Prefix)...)
	// The formula numbers the terms of the pairs as the whole proof will have them.
	if spec.Goal != nil {
		if _, err := scope.Problem(model.Text{Field: "spec.goal.formula", Value: spec.Goal.Formula}); err != nil {
			return err
		}
	}
	violation := automaton.Constant(false)
	for i, text := range spec.Pairs {
		read := func(field, text string) (set model.Set) {
			condition := model.Text{Field: fmt.Sprintf("spec.pairs[%d].%s", i, field), Value: text}
			if err == nil {
				var warnings []string
				set, warnings, err = scope.Condition(c.Prefix, condition)
				c.Warnings = append(c.Warnings, warnings...)
			}
			return set
		}
		pair := Pair{
			From:   read("from", text.From),
			While:  read("while", cmp.Or(text.While, "true")),
			Avoid:  read("avoid", text.Avoid),
			Timing: cmp.Or(text.Timing, v1alpha1.TimingAlways),
		}
		c.Pairs = append(c.Pairs, pair)
		violation = automaton.Binary(automaton.OpOr, violation, c.crossing(pair))
	}
	c.Body = automaton.Not(violation)
	return err
}

// crossing is the formula of the words on which a pair's claim fails.
func (c *Claim) crossing(pair Pair) *automaton.Formula {
	avoid := c.atom(pair.Avoid)
	later := automaton.Unary(automaton.OpNext, automaton.Binary(automaton.OpUntil, c.atom(pair.While), avoid))
	switch pair.Timing {
	case v1alpha1.TimingAtStart:
		later = avoid
	case v1alpha1.TimingAlways:
		later = automaton.Binary(automaton.OpOr, avoid, later)
	default:
	}
	crossing := automaton.Binary(automaton.OpAnd, c.atom(pair.From), later)
	if pair.IsFromStart() {
		return crossing
	}
	return automaton.Unary(automaton.OpFinally, crossing)
}

func (c *Claim) atom(set model.Set) *automaton.Formula {
	if set.IsEverything() || set.IsNothing() {
		return automaton.Constant(set.IsEverything())
	}
	k := slices.IndexFunc(c.Atoms, func(atom model.Atom) bool { return atom.Set.Equal(set) })
	if k < 0 {
		k = len(c.Atoms)
		c.Atoms = append(c.Atoms, model.Atom{Set: set})
	}
	return automaton.Atom(k)
}
