package proof

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// Reach has for each plant, by its place, a set that no trace of that plant leaves. Each is written over the states of
// trace 0. A plant past the end has everything.
type Reach []model.Set

// Of returns the set of a plant.
func (r Reach) Of(plant int) model.Set { return At(r, plant) }

// IsZero reports whether nothing is claimed.
func (r Reach) IsZero() bool {
	return !slices.ContainsFunc(r, func(set model.Set) bool { return !set.IsEverything() })
}

// MarshalJSON writes a list of sets, or the set alone if there is one.
func (r Reach) MarshalJSON() ([]byte, error) {
	if len(r) == 1 {
		return r[0].MarshalJSON()
	}
	// json.Marshal would escape each "<".
	sets := make([][]byte, len(r))
	for k, set := range r {
		var err error
		if sets[k], err = set.MarshalJSON(); err != nil {
			return nil, err
		}
	}
	return fmt.Appendf(nil, "[%s]", bytes.Join(sets, []byte(","))), nil
}

// UnmarshalJSON reads either form.
func (r *Reach) UnmarshalJSON(data []byte) error {
	if bytes.HasPrefix(data, []byte("[")) {
		return json.Unmarshal(data, (*[]model.Set)(r))
	}
	*r = make(Reach, 1)
	return (*r)[0].UnmarshalJSON(data)
}

// CheckScope returns nil if each set is that of a plant, and reads the states of one trace.
func (r Reach) CheckScope(system *model.System) error {
	if len(r) > len(system.Plants) {
		return fmt.Errorf("%w: it has more reachable sets than there are systems", ErrMalformed)
	}
	if slices.ContainsFunc(r, func(set model.Set) bool { return !system.ReadsStates(1, set.Vars()) }) {
		return fmt.Errorf("the reachable set: %w", ErrScope)
	}
	return nil
}

// Obligations yields that no trace leaves the set of its plant. Each plant runs alone, since beside another its runs
// would end where the other's do.
func (r Reach) Obligations(system *model.System) Obligations {
	var streams []Obligations
	for plant := range system.InUse {
		streams = append(streams, StaysIn(system, plant, r.Of(plant), model.Everything()).Obligations)
	}
	return Chain(streams...)
}

// Visited returns a set that holds the states of the traces from first up to end, at every step.
func (r Reach) Visited(system *model.System, first, end int) model.Set {
	return system.OnTraces(first, end, func(plant int) model.Set { return model.And(r.Of(plant), system.Plants[plant].Confines()) })
}

// StaysIn is the induction that no trace of a plant leaves reach, and that reach lies within bounds.
func StaysIn(system *model.System, plant int, reach, bounds model.Set) Induction {
	one := Compose(system.Alone(plant), 1, nil, nil)
	runs := "runs"
	if name := system.Plants[plant].Name; name != "" {
		runs = "runs of " + name
	}
	clauses := one.Clauses(1)
	clauses.Transitions = []Transition{
		{Name: runs + " start in the reachable set", From: Outside, Given: []model.Set{one.Start}, Instant: true},
		{Name: runs + " stay in the reachable set", Given: []model.Set{one.Letter(0), one.Step}},
	}
	clauses.Queries = outside(runs+" stay in the domain", 0, bounds)
	return Induction{"the reachable set", clauses, []model.Set{reach}}
}
