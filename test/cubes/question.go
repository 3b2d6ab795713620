package cubes

import (
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// Question is a set of steps of the traces p and q, in the manifest language.
type Question struct {
	// Dynamics has the equations, with semicolons between them. The default leaves x, y, z and w as they are.
	Dynamics, Sampling string
	// Now holds of the current states. Next, if given, holds of the next ones, and brings in the dynamics.
	Now, Next string
}

// Compile returns the system and the set.
func (q Question) Compile(t testing.TB) (*model.System, model.Set) {
	t.Helper()
	source := model.Source{Dynamics: []string{"x' = x", "y' = y", "z' = z", "w' = w"}, Sampling: q.Sampling}
	if q.Dynamics != "" {
		source.Dynamics = strings.Split(q.Dynamics, ";")
	}
	scope, err := model.Compile(source)
	if err != nil {
		t.Fatal(err)
	}
	formula := "forall p. forall q. G (" + q.Now + ")"
	if q.Next != "" {
		formula += " && G (" + q.Next + ")"
	}
	problem, err := scope.Problem(model.Text{Value: formula})
	if err != nil {
		t.Fatal(err)
	}
	system := &problem.System
	if q.Next == "" {
		return system, problem.Atoms[0].Set
	}
	// If Next is the complement of Now, they share an atom.
	next := problem.Atoms[0].Set.Not()
	if len(problem.Atoms) > 1 {
		next = problem.Atoms[1].Set
	}
	return system, model.And(problem.Atoms[0].Set, system.Step(0, len(problem.Prefix)), next.Rename(system.Next))
}

// Of returns the conjunctions of a set's disjunctive normal form.
func Of(set model.Set) (cubes [][]model.Constraint) {
	switch set.Kind() {
	case model.Basic:
		return [][]model.Constraint{{set.Constraint()}}
	case model.Union:
		for _, part := range set.Parts() {
			cubes = append(cubes, Of(part)...)
		}
		return cubes
	}
	cubes = [][]model.Constraint{nil}
	for _, part := range set.Parts() {
		var longer [][]model.Constraint
		for _, more := range Of(part) {
			for _, cube := range cubes {
				longer = append(longer, slices.Concat(cube, more))
			}
		}
		cubes = longer
	}
	return cubes
}
