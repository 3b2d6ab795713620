package model

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// The functions here declare named systems, and fit them into one layout.

const (
	systemsField = "spec.systems"
	// maxSystems is the limit that the CRDs set.
	maxSystems = 8
)

// namesSystems reports whether the manifest has spec.systems.
func (s *Scope) namesSystems() bool { return s.System.Plants[0].Name != "" }

// declareSystems gives each system a plant and a namespace, and returns their sources in that order.
func (r *reader) declareSystems(source Source) (sources []Source, err error) {
	if len(source.Systems) == 0 {
		return []Source{source}, r.declareSystem("", source)
	}
	if len(source.Systems) > maxSystems {
		return nil, &Error{Field: systemsField, Cause: fmt.Sprintf("there are more systems than the limit of %d", maxSystems)}
	}
	if err := r.declareValues("spec.constants", source.Constants, constantRole); err != nil {
		return nil, err
	}
	if err := r.declarePredicates(source.Predicates); err != nil {
		return nil, err
	}
	// No system is in sight yet, so a constant is the same in all.
	if err := r.readConstants(r.declared(constantRole)); err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(source.Systems)) {
		name, err := keyAsName(systemsField, key)
		if err != nil {
			return nil, err
		}
		if r.scope.System.plantNamed(name) >= 0 {
			return nil, &Error{Field: systemsField + "." + key, Cause: fmt.Sprintf("another system has the name %q; rename one", name)}
		}
		if err := r.in(&namespace{names: maps.Clone(r.names)}).declareSystem(name, source.Systems[key]); err != nil {
			return nil, err
		}
		sources = append(sources, source.Systems[key])
	}
	return sources, nil
}

func (r *reader) declareSystem(name string, source Source) error {
	s, plant := r.scope, Plant{Name: name}
	r.path, r.plant = plant.Field(), len(s.systems)
	s.systems = append(s.systems, r.namespace)
	s.System.Plants = append(s.System.Plants, plant)
	if err := r.declareAll(source); err != nil {
		return err
	}
	return r.declareInputs(Text{r.path + inputsField, source.Inputs})
}

// keyAsName reads a key of the map in a field.
func keyAsName(field, key string) (string, error) {
	name, isName := lang.AsName(key)
	switch {
	case key == "true" || key == "false":
		return "", &Error{Field: field + "." + key, Cause: "YAML read this key as a boolean, as it does y, n, on and off; put the name in quotes"}
	case !isName:
		return "", &Error{Field: field + "." + key, Cause: "a name has letters, digits and underscores, starts with no digit, and is not a keyword"}
	}
	return name, nil
}

// namesakes groups the states, or the inputs, of all systems by name. A number is no namesake of a vector.
func (s *Scope) namesakes(as role) (groups [][]*declaration) {
	places := map[string]int{}
	for _, own := range s.systems {
		for _, d := range own.declared(as) {
			firstEntry := entryNames(d.at.Text, shape{rows: min(d.shape.rows, 1)})[0]
			if _, known := places[firstEntry]; !known {
				places[firstEntry] = len(groups)
				groups = append(groups, nil)
			}
			groups[places[firstEntry]] = append(groups[places[firstEntry]], d)
		}
	}
	return groups
}

func (s *Scope) tooWide() error {
	if !s.namesSystems() {
		return s.wrongWidth()
	}
	return &Error{Field: systemsField, Cause: fmt.Sprintf("the systems together have more states and inputs than the limit of %d", maxWidth)}
}

// pinWhatItLacks holds at 0 the states and inputs that only other systems have. So each run of the system as it is
// written is exactly one run in the common layout.
func (r *reader) pinWhatItLacks() {
	system, plant := &r.scope.System, r.ownPlant()
	has := make([]bool, system.Width())
	for _, d := range r.declared(stateRole, inputRole) {
		for k := range d.shape.count() {
			has[d.first+k] = true
		}
	}
	system.holdAtZero(plant, has)
}

// holdAtZero adds to the sets of a plant that each state and input which it does not have is 0.
func (s *System) holdAtZero(plant *Plant, has []bool) {
	initial, inputs := []Set{plant.Initial}, []Set{plant.InputSet}
	for index := range has {
		if has[index] {
			continue
		}
		plant.Lacking = append(plant.Lacking, index)
		v, sets := s.Var(Coordinate{Index: index}), &inputs
		if s.IsState(v) {
			sets = &initial
		}
		*sets = append(*sets, Where(poly.Variable(v), Zero))
	}
	plant.Initial, plant.InputSet = And(initial...), And(inputs...)
}

// checkRange refuses a quantifier that does not name exactly one system.
func (s *Scope) checkRange(q lang.Quantifier) error {
	var names []string
	for _, plant := range s.System.Plants {
		names = append(names, plant.Name)
	}
	switch {
	case slices.Contains(names, q.System):
		return nil
	case !s.namesSystems():
		return lang.Errorf(q.SystemStart, `there is only spec.system, which has no name; leave out "in %s", or name the systems under spec.systems`, q.System)
	case q.System == "":
		q.System = names[0]
		return lang.Errorf(q.Start, "the trace %q needs a system, as in %q; the systems are %s", q.Trace, q, strings.Join(names, ", "))
	}
	return lang.Errorf(q.SystemStart, "unknown system %q; the systems are %s", q.System, strings.Join(names, ", "))
}

// PrefixWarnings names the systems that no trace ranges over, and those whose steps take different times.
func (s *Scope) PrefixWarnings(prefix []Trace) (warnings []string) {
	var sampled *Plant
	for k, plant := range s.System.Plants {
		switch {
		case !slices.ContainsFunc(prefix, func(t Trace) bool { return t.Plant == plant.Name }):
			warnings = append(warnings, plant.Field()+": no quantifier ranges over this system, so the verdict says nothing of it.")
		case plant.Sampling == nil:
		case sampled == nil:
			sampled = &s.System.Plants[k]
		case sampled.Sampling.Period.Cmp(plant.Sampling.Period) != 0:
			warnings = append(warnings, fmt.Sprintf("%s: %s has another period than %s of %s. Traces are compared step by step, and so at different times.",
				plant.Field()+samplingField, plant.Sampling, sampled.Sampling, sampled.Name))
		}
	}
	return warnings
}
