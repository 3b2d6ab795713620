package model

import (
	"iter"
	"math/big"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// SetKind says how a set is built.
type SetKind uint8

// The kinds of set.
const (
	Intersection SetKind = iota
	Union
	Basic
)

// Set is an immutable semialgebraic set in negation normal form. The zero value is everything.
// No constraint in it is constant or says "!= 0", and no part has the kind of its parent.
type Set struct {
	kind       SetKind
	parts      []Set
	constraint Constraint
}

// Everything returns the intersection of no sets.
func Everything() Set { return Set{} }

// Nothing returns the union of no sets.
func Nothing() Set { return Set{kind: Union} }

// Where returns the set on which p takes one of the given signs.
func Where(p poly.Poly, signs Signs) Set { return NewConstraint(p, signs).Set() }

// Set returns the set on which the constraint holds.
func (c Constraint) Set() Set {
	constant := c.poly.Degree() == 0
	switch {
	case c.signs == AnySign || constant && c.signs&SignOf(c.poly.Len()) != 0: // a primitive constant is 0 or 1
		return Everything()
	case c.signs == 0 || constant:
		return Nothing()
	case c.signs == NonZero:
		return Or(c.WithSigns(Negative).Set(), c.WithSigns(Positive).Set())
	}
	return Set{kind: Basic, constraint: c}
}

// And returns the intersection.
func And(sets ...Set) Set { return join(Intersection, sets) }

// Or returns the union.
func Or(sets ...Set) Set { return join(Union, sets) }

// All returns the set on which every constraint holds.
func All(constraints []Constraint) Set {
	sets := make([]Set, len(constraints))
	for i, c := range constraints {
		sets[i] = c.Set()
	}
	return And(sets...)
}

func join(kind SetKind, sets []Set) Set {
	var parts []Set
	for _, s := range sets {
		switch {
		case s.kind == kind:
			parts = append(parts, s.parts...)
		case s.kind != Basic && len(s.parts) == 0:
			return s
		default:
			parts = append(parts, s)
		}
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return Set{kind: kind, parts: parts}
}

// Kind says how s is built.
func (s Set) Kind() SetKind { return s.kind }

// Parts returns the operands of an intersection or union. The caller must not change them.
func (s Set) Parts() []Set { return s.parts }

// Constraint returns the constraint of a basic set.
func (s Set) Constraint() Constraint { return s.constraint }

// IsEverything reports whether s is Everything by its form.
func (s Set) IsEverything() bool { return s.kind == Intersection && len(s.parts) == 0 }

// IsNothing reports whether s is Nothing by its form.
func (s Set) IsNothing() bool { return s.kind == Union && len(s.parts) == 0 }

// Equal reports whether two sets have the same form.
func (s Set) Equal(t Set) bool {
	return s.kind == t.kind && s.constraint.key == t.constraint.key && s.constraint.signs == t.constraint.signs && slices.EqualFunc(s.parts, t.parts, Set.Equal)
}

// Conjuncts returns the sets whose intersection is s. The caller must not change them.
func (s Set) Conjuncts() []Set {
	if s.kind == Intersection {
		return s.parts
	}
	return []Set{s}
}

// HasUnion reports whether s is more than a conjunction of constraints.
func (s Set) HasUnion() bool {
	return slices.ContainsFunc(s.Conjuncts(), func(part Set) bool { return part.kind == Union })
}

// Distinct returns the same set with each conjunct once.
func (s Set) Distinct() Set {
	var parts []Set
	// alike groups them by the key of their polynomial. All unions share one.
	alike := map[string][]Set{}
	for _, part := range s.Conjuncts() {
		if key := part.constraint.key; !slices.ContainsFunc(alike[key], part.Equal) {
			alike[key] = append(alike[key], part)
			parts = append(parts, part)
		}
	}
	return And(parts...)
}

// Not returns the exact complement.
func (s Set) Not() Set {
	if s.kind == Basic {
		return s.constraint.WithSigns(AnySign &^ s.constraint.signs).Set()
	}
	return s.rebuild(Intersection+Union-s.kind, Set.Not)
}

// Map replaces the polynomial p of each constraint by change(p).
func (s Set) Map(change func(poly.Poly) poly.Poly) Set {
	if s.kind == Basic {
		return Where(change(s.constraint.poly), s.constraint.signs)
	}
	return s.rebuild(s.kind, func(part Set) Set { return part.Map(change) })
}

func (s Set) rebuild(kind SetKind, change func(Set) Set) Set {
	parts := make([]Set, len(s.parts))
	for i, part := range s.parts {
		parts[i] = change(part)
	}
	return join(kind, parts)
}

// Relaxed returns a superset that reads only the kept variables: each other constraint is taken for true.
func (s Set) Relaxed(keep func(poly.Var) bool) Set {
	if s.kind != Basic {
		return s.rebuild(s.kind, func(part Set) Set { return part.Relaxed(keep) })
	}
	if slices.ContainsFunc(s.constraint.poly.Vars(), func(v poly.Var) bool { return !keep(v) }) {
		return Everything()
	}
	return s
}

// Rename replaces each variable v by rename(v).
func (s Set) Rename(rename func(poly.Var) poly.Var) Set {
	return s.Map(func(p poly.Poly) poly.Poly { return p.Rename(rename) })
}

// Constraints yields every constraint in s, repeats included.
func (s Set) Constraints() iter.Seq[Constraint] {
	return func(yield func(Constraint) bool) { s.walk(yield) }
}

func (s Set) walk(yield func(Constraint) bool) bool {
	if s.kind == Basic {
		return yield(s.constraint)
	}
	return !slices.ContainsFunc(s.parts, func(part Set) bool { return !part.walk(yield) })
}

// Vars lists the variables that occur, in rising order.
func (s Set) Vars() []poly.Var {
	var vars []poly.Var
	for c := range s.Constraints() {
		vars = append(vars, c.poly.Vars()...)
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// Degree returns the highest degree of a constraint.
func (s Set) Degree() int {
	degree := 0
	for c := range s.Constraints() {
		degree = max(degree, c.poly.Degree())
	}
	return degree
}

// Contains reports whether the point lies in s.
func (s Set) Contains(point func(poly.Var) *big.Rat) bool {
	switch s.kind {
	case Basic:
		return s.constraint.signs&SignOf(s.constraint.poly.Eval(point).Sign()) != 0
	case Union:
		return slices.ContainsFunc(s.parts, func(part Set) bool { return part.Contains(point) })
	default:
		return !slices.ContainsFunc(s.parts, func(part Set) bool { return !part.Contains(point) })
	}
}

// String writes s over numbered variables. Two sets of the same form have the same string.
func (s Set) String() string { return s.format(Constraint.String) }

// Format writes s exactly in the manifest language, with the given names.
func (s Set) Format(name func(poly.Var) string) string {
	return s.format(func(c Constraint) string { return c.Format(name) })
}

func (s Set) format(basic func(Constraint) string) string {
	switch {
	case s.kind == Basic:
		return basic(s.constraint)
	case s.IsEverything():
		return "true"
	case s.IsNothing():
		return "false"
	}
	texts := make([]string, len(s.parts))
	for i, part := range s.parts {
		texts[i] = part.format(basic)
		if part.kind != Basic {
			texts[i] = "(" + texts[i] + ")"
		}
	}
	if s.kind == Union {
		return strings.Join(texts, " || ")
	}
	return strings.Join(texts, " && ")
}

// Size counts the constraints and their terms.
func (s Set) Size() int {
	count := 0
	for c := range s.Constraints() {
		count += 1 + c.poly.Len()
	}
	return count
}
