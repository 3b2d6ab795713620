package model

import (
	"fmt"
	"maps"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// The methods here read the parts of a system into the scope. One that restricts the reader has its own copy.

// The fields of a system, after its path.
const (
	inputsField  = ".inputs"
	domainField  = ".domain"
	initialField = ".initial"
)

// ownPlant returns the plant whose names the reader has.
func (r *reader) ownPlant() *Plant { return &r.scope.System.Plants[r.plant] }

func (s *namespace) wrongWidth() error {
	return &Error{Field: s.path + dynamicsField, Cause: fmt.Sprintf("a system has at least one equation, and at most %d states and inputs", maxWidth)}
}

// readShapes evaluates the constants, and gives the states and inputs their shapes.
func (r *reader) readShapes(source Source) (err error) {
	states, inputs := r.declared(stateRole), r.declared(inputRole)
	if len(states) == 0 || len(states)+len(inputs) > maxWidth {
		return r.wrongWidth()
	}
	if err := r.readConstants(r.declared(constantRole)); err != nil {
		return err
	}
	if r.sampling, err = r.readSampling(Text{r.path + samplingField, source.Sampling}); err != nil {
		return err
	}
	for _, d := range states {
		if err := r.instantiate(d); err != nil {
			return err
		}
	}
	return r.scope.inferSizes(r.namespace, states)
}

// layOut numbers the entries of the states and inputs. Those of one name in several systems share their numbers, so
// that a trace can copy, or stay near, one of another system.
func (s *Scope) layOut() error {
	for _, as := range []role{stateRole, inputRole} {
		for _, group := range s.namesakes(as) {
			longest := slices.MaxFunc(group, func(a, b *declaration) int { return a.shape.count() - b.shape.count() })
			for _, d := range group {
				d.first = s.System.Width()
			}
			if longest.first+longest.shape.count() > maxWidth {
				return s.tooWide()
			}
			if names := entryNames(longest.at.Text, longest.shape); as == stateRole {
				s.System.States = append(s.System.States, names...)
			} else {
				s.System.Inputs = append(s.System.Inputs, names...)
			}
		}
	}
	return nil
}

// readPlant reads the definitions, sets and dynamics of one system, once all are laid out.
func (r *reader) readPlant(source Source) error {
	if err := r.readDefinitions(r.declared(definitionRole, functionRole)); err != nil {
		return err
	}
	// An input that only its own set reads is not in use.
	used := maps.Clone(r.usedInputs)
	if err := r.readSets(source); err != nil {
		return err
	}
	r.usedInputs = used
	if err := r.readDynamics(r.declared(stateRole)); err != nil {
		return err
	}
	r.warnOfSharedInputs()
	plant := r.ownPlant()
	plant.Restrict, plant.Sampling, plant.Outputs = source.Restrict, r.sampling, r.outputs()
	r.pinWhatItLacks()
	return nil
}

// entryNames names the entries of a number or a vector.
func entryNames(name string, of shape) []string {
	if of.isNumber() {
		return []string{name}
	}
	names := make([]string, of.rows)
	for k := range names {
		names[k] = fmt.Sprintf("%s[%d]", name, k+1)
	}
	return names
}

func (r *reader) readConstants(constants []*declaration) error {
	for _, d := range constants {
		_, err := r.constant(d.at, d)
		if err == nil {
			err = r.of(d.text).review(d.body)
		}
		if err != nil {
			return d.text.locate(err)
		}
	}
	return nil
}

// setRoots lists the syntax of the sets that the manifest gives.
func (s *namespace) setRoots() (roots []*lang.Node) {
	for _, field := range []string{inputsField, domainField, initialField} {
		if root := s.sets[s.path+field]; root != nil {
			roots = append(roots, root)
		}
	}
	return roots
}

func (r reader) readSets(source Source) (err error) {
	const oneStep = "a set is about one step"
	plant := r.ownPlant()
	for _, field := range []struct {
		text Text
		set  *Set
		restrictions
	}{
		{Text{r.path + inputsField, source.Inputs}, &plant.InputSet, restrictions{noStates: "the input set may not depend on the state", noNext: oneStep}},
		{Text{r.path + domainField, source.Domain}, &plant.Domain, restrictions{noInputs: "the domain is a set of states", noNext: oneStep}},
		{Text{r.path + initialField, source.Initial}, &plant.Initial, restrictions{noInputs: "the initial set is a set of states", noNext: oneStep}},
	} {
		r.restrictions = field.restrictions
		if *field.set, err = r.of(field.text).readSet(); err != nil {
			return err
		}
	}
	plant.Free, r.free = r.free, nil
	return nil
}

func (r *reader) readSet() (set Set, err error) {
	field := r.text.Field
	root := r.sets[field]
	if root == nil {
		return Everything(), nil
	}
	if set, err = r.reviewedCondition(root); err != nil {
		return set, err
	}
	r.reviewAlternatives(root)
	if field == r.path+inputsField {
		if err := r.reviewInputs(root); err != nil {
			return set, r.text.locate(err)
		}
	}
	if set.IsNothing() {
		return set, &Error{Field: field, Cause: "the set is empty"}
	}
	return set, nil
}

// readPredicates checks each predicate, used or not. What it means depends on the traces of each use.
func (r *reader) readPredicates(predicates []*declaration) error {
	// With all traces taken for one, x[p] == x[q] would seem to fold.
	merged := *r
	merged.scope, merged.anyTrace, merged.warnings = r.scope.Fork(), true, nil
	for _, d := range predicates {
		_, err := merged.predicate(d.at)
		// A formula may give a trace the name of a constant, so such a predicate is judged where it is used.
		if err == nil || r.hasConstantInBrackets(d.body) {
			err = r.of(d.text).review(d.body)
		}
		if err != nil {
			return d.text.locate(err)
		}
	}
	return nil
}

func (r *reader) hasConstantInBrackets(body *lang.Node) bool {
	isConstant := func(subscript []*lang.Node) bool {
		return subscript[0].IsBareName() && r.has(subscript[0], constantRole)
	}
	return slices.ContainsFunc(body.Names(), func(n *lang.Node) bool { return slices.ContainsFunc(n.Subscripts, isConstant) })
}
