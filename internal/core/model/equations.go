package model

import (
	"cmp"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

const dynamicsField = ".dynamics"

// equation is one item of the dynamics.
type equation struct {
	lang.Definition
	text Text
}

func (e equation) isIndexed() bool { return len(e.Target.Subscripts) > 0 }

// instance is an equation at one value of its loop, with the entry that it defines.
type instance struct {
	equation
	body   *lang.Node
	locals *local
	// entry counts from 0. An equation for the whole state has none.
	entry int
}

// declareStates takes the target of each equation for a state. Several may define the entries of one vector.
func (s *namespace) declareStates(texts []string) error {
	for i, value := range texts {
		text := Text{fmt.Sprintf("%s[%d]", s.path+dynamicsField, i), value}
		definition, err := lang.ParseDefinition(value)
		if err != nil {
			return text.locate(err)
		}
		e, target := equation{definition, text}, definition.Target
		if !e.Derivative && target.Primes != 1 {
			return text.locate(lang.Errorf(target.Start, "a state is defined as %s' = ...; a value with no prime, such as a control law, belongs in system.definitions", target.Text))
		}
		s.equations = append(s.equations, e)
		if d := s.names[target.Text]; d != nil && d.role == stateRole && d.equations[0].isIndexed() && e.isIndexed() {
			d.equations = append(d.equations, e)
			continue
		}
		d := &declaration{role: stateRole, text: text, at: target, index: i, equations: []equation{e}}
		if err := s.declare(d); err != nil {
			return err
		}
	}
	return nil
}

// instantiate lists the instances of a state's equations. If they are indexed, that gives its size.
func (r *reader) instantiate(d *declaration) error {
	if whole := d.equations[0]; !whole.isIndexed() {
		d.instances = []instance{{equation: whole, body: whole.Value}}
		return nil
	}
	defining := map[int]string{}
	for _, e := range d.equations {
		err := r.of(e.text).iterate(e.Value, func(inner *reader, body *lang.Node) error {
			index, err := inner.targetIndex(e.Target)
			if err != nil {
				return err
			}
			if earlier, taken := defining[index]; taken {
				return lang.Errorf(e.Target.Start, "%s[%d] already has an equation, in %s", d.at.Text, index, earlier)
			}
			defining[index] = e.text.Field
			d.instances = append(d.instances, instance{e, body, inner.locals, index - 1})
			return nil
		})
		if err != nil {
			return e.text.locate(err)
		}
	}
	d.shape, d.sized = shape{rows: len(defining)}, true
	for index := 1; index <= max(len(defining), 1); index++ {
		if defining[index] == "" {
			return d.text.locate(lang.Errorf(d.at.Start, "%s[%d] has no equation; entries count from 1, and each needs one", d.at.Text, index))
		}
	}
	return nil
}

func (r *reader) targetIndex(target *lang.Node) (int, error) {
	at, err := r.subscripts(target)
	if err != nil {
		return 0, err
	}
	if len(at.indices) != 1 {
		return 0, lang.Errorf(target.Start, "a state is a number or a vector, so it takes one index")
	}
	index, err := r.integer(at.indices[0], "an index")
	if err == nil && (index < 1 || index > maxWidth) {
		err = lang.Errorf(at.indices[0].Start, "the index %d is out of range: entries count from 1, up to the limit of %d states and inputs", index, maxWidth)
	}
	return index, err
}

// readDynamics gives each state its law.
func (r reader) readDynamics(states []*declaration) (err error) {
	s := r.namespace
	r.noNext = "an equation reads only the current step; write out what it equals"
	if s.laws, err = r.rightSides(states, false); err != nil {
		return err
	}
	if err := r.sample(states); err != nil {
		return err
	}
	for _, e := range s.equations {
		if err := r.of(e.text).review(e.Value); err != nil {
			return e.text.locate(err)
		}
	}
	plant := r.ownPlant()
	for _, law := range s.laws {
		// A state that the system lacks has no equation, and stays 0.
		plant.Dynamics = append(plant.Dynamics, cmp.Or(law, &value{}).piecewise())
	}
	return nil
}

// rightSides evaluates the differential equations, or the others. It has a place for every state.
func (r *reader) rightSides(states []*declaration, derivatives bool) ([]*value, error) {
	values := make([]*value, len(r.scope.System.States))
	for _, d := range states {
		for _, in := range d.instances {
			if in.Derivative != derivatives {
				continue
			}
			side := r.of(in.text)
			side.locals = in.locals
			wanted := d.shape
			if in.isIndexed() {
				wanted = shape{}
			}
			entries, err := side.assigned(in.Target, wanted, in.body)
			if err != nil {
				return nil, in.text.locate(err)
			}
			copy(values[d.first+in.entry:], entries)
		}
	}
	return values, nil
}

// assigned reads the right side of an equation or a hint, whose target has a shape.
func (r *reader) assigned(target *lang.Node, wanted shape, body *lang.Node) ([]*value, error) {
	given, err := r.array(body)
	if err != nil {
		return nil, err
	}
	spreads := given.count() == 1 && given.isConstant()
	if given.simplest() != wanted.simplest() && !spreads {
		return nil, lang.Errorf(body.Start, "the shapes do not match: %s is %s, and this is %s", target, wanted, given.shape)
	}
	entries := make([]*value, wanted.count())
	for k := range entries {
		entries[k] = given.entries[k%given.count()]
	}
	return entries, nil
}
