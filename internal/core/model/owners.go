package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// The functions here find, outside named systems, the one whose name a text means.

// gatherNames brings the names of all systems into sight of a formula. That serves its syntax and its review. A value
// always comes from the declaration in the system that ownerOf finds.
func (s *Scope) gatherNames() {
	for _, own := range s.systems {
		for name, d := range own.names {
			if s.names[name] == nil {
				s.names[name] = d
			}
		}
	}
}

// isAboveSystems reports whether the reader has the names of all systems, and not those of one.
func (r *reader) isAboveSystems() bool { return r.path == "" }

// ownerOf returns the system of a trace. With no trace, it returns the only system that has the name in a role, and
// the reader's own names if there is none.
func (r *reader) ownerOf(n *lang.Node, trace int, as role) (*namespace, error) {
	if !r.isAboveSystems() || len(r.prefix) == 0 {
		return r.namespace, nil
	}
	s := r.scope
	if trace != noTrace {
		return s.systems[s.System.plantNamed(r.prefix[trace].Plant)], nil
	}
	owners := slices.DeleteFunc(slices.Clone(s.systems), func(own *namespace) bool { return !r.in(own).has(n, as) })
	hasNamesake := func(own *namespace) bool { return own != owners[0] && own.names[n.Text] != nil }
	switch {
	case len(owners) == 0:
		return r.namespace, nil
	case as == functionRole && len(owners) > 1:
		return nil, lang.Errorf(n.Start, "%q is defined in both %s and %s; call it in a definition or a predicate, and use that on a trace", n.Text, owners[0].path, owners[1].path)
	case as == functionRole, owners[0].names[n.Text].value.isConstant() && !slices.ContainsFunc(s.systems, hasNamesake):
		return owners[0], nil
	}
	return nil, r.lacksTrace(n)
}

// resolving returns the reader in which a name has the meaning that the system of its trace gives it.
func (r *reader) resolving(n *lang.Node) (*reader, error) {
	if !r.isAboveSystems() || n.Local || r.names[n.Text] == nil {
		return r, nil
	}
	at, err := r.subscripts(n)
	if err != nil {
		return nil, err
	}
	owner, err := r.ownerOf(n, at.trace, definitionRole)
	if err != nil {
		return nil, err
	}
	if owner.names[n.Text] == nil {
		return nil, r.notInSystem(n, at.trace)
	}
	return r.in(owner), nil
}

// notInSystem is the fault of a name that only other systems have than that of its trace.
func (r *reader) notInSystem(n *lang.Node, trace int) error {
	on := r.prefix[trace]
	return lang.Errorf(n.Start, "the trace %s ranges over %s, which has no %q; that is in %s", on.Name, on.Plant, n.Text, r.names[n.Text].text.Field)
}

// readSharedPredicates checks that each name in a predicate is some system's. The rest depends on the systems of its
// traces, and is judged where it is used.
func (r *reader) readSharedPredicates(predicates []*declaration) error {
	for _, d := range predicates {
		for _, n := range d.body.Names() {
			if !n.Local && r.names[n.Text] == nil && r.truth(n) == "" && !r.isPi(n) {
				return d.text.locate(r.unknown(n, stateRole, inputRole, constantRole, definitionRole))
			}
		}
		if err := r.of(d.text).review(d.body); err != nil {
			return d.text.locate(err)
		}
	}
	return nil
}
