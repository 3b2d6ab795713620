package task

import (
	"cmp"
	"fmt"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/model"
)

const (
	defaultTimeout   = 5 * time.Minute
	defaultMaxDegree = 6
)

// Timeout returns how long one search may run.
func Timeout(options v1alpha1.SearchOptions) time.Duration {
	if options.Timeout == nil {
		return defaultTimeout
	}
	return options.Timeout.Duration
}

// Degrees returns the lowest and highest degree of barrier to try.
func Degrees(options v1alpha1.SearchOptions) (low, high int, err error) {
	low = max(int(options.MinDegree), 1)
	high = cmp.Or(int(options.MaxDegree), max(defaultMaxDegree, low))
	if high < low {
		return 0, 0, &model.Error{Field: "spec.search.maxDegree", Cause: fmt.Sprintf("%d is below minDegree, %d", high, low)}
	}
	return low, high, nil
}

// Scope compiles what both kinds of manifest say about the system.
func Scope(m *v1alpha1.Model) (*model.Scope, error) {
	return model.Compile(model.Source{
		Constants:  m.Constants,
		Dynamics:   m.System.Dynamics,
		Inputs:     m.System.Inputs,
		Domain:     m.System.Domain,
		Initial:    m.System.Initial,
		Restrict:   m.System.DomainPolicy == v1alpha1.DomainRestrict,
		Predicates: m.Predicates,
	})
}

// Claim is the exact meaning of a BarrierSearch.
type Claim struct {
	// Problem has the system and the prefix, and no formula.
	model.Problem
	Kind      v1alpha1.TaskKind
	DomainUse v1alpha1.DomainUse
	Pairs     []Pair
	Hints     model.Hints
}

// Pair is the exact meaning of a v1alpha1.Pair.
type Pair struct {
	From, While, Avoid model.Set
	Timing             v1alpha1.Timing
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
	claim := &Claim{
		Problem:   model.Problem{System: scope.System},
		Kind:      cmp.Or(spec.Task, v1alpha1.TaskPairs),
		DomainUse: cmp.Or(spec.DomainUse, v1alpha1.DomainUseProve),
	}
	if claim.Kind == v1alpha1.TaskDomain {
		return claim, nil
	}
	var err error
	if claim.Prefix, err = scope.Prefix(model.Text{Field: "spec.quantifiers", Value: spec.Quantifiers}); err != nil {
		return nil, err
	}
	if len(spec.Pairs) == 0 {
		return nil, &model.Error{Field: "spec.pairs", Cause: "a Pairs task needs at least one pair"}
	}
	for i, pair := range spec.Pairs {
		read := func(field, text string) (set model.Set) {
			if err == nil {
				set, err = scope.Condition(claim.Prefix, model.Text{Field: fmt.Sprintf("spec.pairs[%d].%s", i, field), Value: text})
			}
			return set
		}
		claim.Pairs = append(claim.Pairs, Pair{
			From:   read("from", pair.From),
			While:  read("while", cmp.Or(pair.While, "true")),
			Avoid:  read("avoid", pair.Avoid),
			Timing: cmp.Or(pair.Timing, v1alpha1.TimingAlways),
		})
	}
	if err != nil {
		return nil, err
	}
	claim.Hints, err = scope.Hints(claim.Prefix, spec.Hints.Starts, spec.Hints.Inputs, spec.Hints.Invariants)
	return claim, err
}
