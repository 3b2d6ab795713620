package witness

import (
	"context"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// strictDepth is how far a fit aims past a boundary that does not belong to its set.
const strictDepth = 1.0 / (1 << 16)

// requirement is a set in the scaled variables, which tells by what constraints a point misses it.
type requirement struct {
	kind       model.SetKind
	parts      []requirement
	constraint numeric.Constraint
	// isGiven marks a constraint that no witness can change. Where it fails, another way must be found.
	isGiven bool
}

// requirements are what a fit asks of a run.
type requirements struct {
	// first has those of each literal at the first step, and later at any other.
	first, later map[automaton.Literal]*requirement
	// The others make the existential runs traces.
	starts, inputs, domain requirement
}

func (s *synthesis) listRequirements(ctx context.Context) *requirements {
	var starts, inputs, domain []model.Set
	for _, trace := range s.Existential() {
		starts = append(starts, s.Starts(trace, trace+1))
		inputs = append(inputs, s.LegalInputs(trace, trace+1))
		domain = append(domain, s.Confines(trace, trace+1))
	}
	all := &requirements{
		first: map[automaton.Literal]*requirement{}, later: map[automaton.Literal]*requirement{},
		starts: s.requirement(model.And(starts...)), inputs: s.requirement(model.And(inputs...)), domain: s.requirement(model.And(domain...)),
	}
	var literals []automaton.Literal
	var unavoidable []model.Set
	for atom := range s.Atoms {
		literals = append(literals, automaton.Literal{Atom: atom}, automaton.Literal{Atom: atom, Negated: true})
	}
	setOf := func(l automaton.Literal) model.Set { return s.Guard(automaton.Guard{{l}}) }
	for _, l := range literals {
		if s.isUnavoidable(l) {
			unavoidable = append(unavoidable, setOf(l))
		}
	}
	for _, l := range literals {
		first, later := s.requirement(s.compatible(ctx, setOf(l), model.And(unavoidable...))), s.requirement(setOf(l))
		all.first[l], all.later[l] = &first, &later
	}
	return all
}

// isUnavoidable reports whether the body asks for a literal at the first step, whatever else holds.
func (s *synthesis) isUnavoidable(l automaton.Literal) bool {
	return len(s.machine.Demands(1, false, func(d simulate.Demand) float64 {
		if d.Literal == l {
			return 1
		}
		return 0
	})) > 0
}

// compatible drops the cases of a set that contradict another. Along their common boundary both would seem all but met.
func (s *synthesis) compatible(ctx context.Context, set, other model.Set) model.Set {
	cases, err := s.scaling.Region().Cases(ctx, set, other)
	if err != nil || other.IsEverything() {
		return set
	}
	var parts []model.Set
	for _, region := range cases {
		parts = append(parts, model.All(region.Cube))
	}
	return model.Or(parts...)
}

func (s *synthesis) requirement(set model.Set) requirement {
	r := requirement{kind: set.Kind()}
	if r.kind != model.Basic {
		for _, part := range set.Parts() {
			r.parts = append(r.parts, s.requirement(part))
		}
		return r
	}
	c := set.Constraint()
	r.constraint = numeric.Constraint{Poly: s.scaling.Normalised(c.Oriented()), Strict: c.IsStrict(), Equality: c.IsEquality()}
	r.isGiven = !slices.ContainsFunc(s.Leaves(set.Vars()), func(v poly.Var) bool { return s.Prefix[s.TraceOf(v)].Exists })
	return r
}

// residual is the value of a constraint less the nearest that it should have, which lies some margin inside.
func (r *requirement) residual(x numeric.Point, margin float64) float64 {
	c := &r.constraint
	value := c.At(x)
	if r.isGiven {
		if c.Strict && value > numeric.Tolerance || !c.Strict && value >= -numeric.Tolerance && (!c.Equality || value <= numeric.Tolerance) {
			return 0
		}
		return numeric.Huge
	}
	switch {
	case c.Equality:
		return value
	case c.Strict && margin == 0 && value <= numeric.Tolerance:
		return value - strictDepth
	}
	return min(0, value-margin)
}

// cost sums the residuals of the cheapest way into the set.
func (r *requirement) cost(x numeric.Point, margin float64) (cost float64) {
	switch r.kind {
	case model.Basic:
		return math.Abs(r.residual(x, margin))
	case model.Union:
		_, cost = r.cheapest(x, margin)
	default:
		for k := range r.parts {
			cost += r.parts[k].cost(x, margin)
		}
	}
	return cost
}

// cheapest returns nil if no part of a union can be reached.
func (r *requirement) cheapest(x numeric.Point, margin float64) (part *requirement, least float64) {
	least = numeric.Huge
	for k := range r.parts {
		if cost := r.parts[k].cost(x, margin); cost < least {
			part, least = &r.parts[k], cost
		}
	}
	return part, least
}

// misses visits the equalities of the cheapest way into the set, and the inequalities of it that do not hold.
func (r *requirement) misses(x numeric.Point, margin float64, visit func(p numeric.Poly, residual float64)) {
	switch r.kind {
	case model.Basic:
		if residual := r.residual(x, margin); !r.isGiven && (residual != 0 || r.constraint.Equality) {
			visit(r.constraint.Poly, residual)
		}
	case model.Union:
		if part, _ := r.cheapest(x, margin); part != nil {
			part.misses(x, margin, visit)
		}
	default:
		for k := range r.parts {
			r.parts[k].misses(x, margin, visit)
		}
	}
}
