package simulate

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// maxRegions bounds the regions of starts, and those of inputs. One condition may take only half of them.
	maxRegions = 32
	maxCases   = maxRegions / 2
	// A condition that comes after those still gets lateCases, up to twice as many regions, since it may be thin.
	lateCases = 4
	// firstCorners is how many extreme points are drawn from the first region. The second gets half as many, and
	// so on down to fewestCorners.
	firstCorners  = 32
	fewestCorners = 8
	// drawsPerVertex is how many draws are enough to meet most vertices of a box in few variables.
	drawsPerVertex = 4
	// manyVars is a dimension whose vertices already outnumber all draws.
	manyVars = 8
	// samePoint is the scaled distance within which two corners count as one.
	samePoint = 1e-9
	// oneBetweenIn is how rarely a pick is no corner, but a point between two.
	oneBetweenIn = 5
)

// landmarks are the middle and some corners of one region.
type landmarks []Choice

// regions are where starts, and inputs, are drawn from.
type regions struct {
	ready          bool
	starts, inputs []landmarks
	// anyStarts ignore the formula. They are drawn when they are first asked for.
	anyStarts []landmarks
}

func (r *regions) isEmpty() bool { return len(r.starts) == 0 || len(r.inputs) == 0 }

// prepare draws from the initial and input sets, and from their parts in which a guard or a branch of
// the dynamics holds. Those parts may be thin: a premise is often an equality.
func (m *Machine) prepare(ctx context.Context) *regions {
	if m.regions.ready {
		return m.regions
	}
	var firstGuards, guards []model.Set
	for _, edge := range m.Violations.Edges {
		guard := m.Problem.Guard(edge.Guard)
		guards = append(guards, guard)
		if edge.From == automaton.Start {
			firstGuards = append(firstGuards, guard)
		}
	}
	starts := m.Problem.Starts(0, len(m.traces))
	inputs := m.Problem.LegalInputs(0, len(m.traces))
	anywhere := []model.Set{model.Everything()}
	branches := m.Branches()
	*m.regions = regions{
		ready:  true,
		starts: m.draw(ctx, m.states, starts, slices.Concat(firstGuards, anywhere, branches)),
		inputs: m.draw(ctx, m.inputs, inputs, slices.Concat(anywhere, guards, branches)),
	}
	return m.regions
}

// Branches lists the first few conditions under which a trace takes one piece of piecewise dynamics.
func (m *Machine) Branches() (sets []model.Set) {
	for trace := range m.Problem.Prefix {
		for _, f := range m.Problem.PlantOf(trace).Dynamics {
			for _, piece := range f.Pieces() {
				if !piece.On.IsEverything() && len(sets) < maxRegions {
					sets = append(sets, piece.On.Rename(m.Problem.OnTrace(trace)))
				}
			}
		}
	}
	return sets
}

// draw samples the parts of a set in which each of some conditions holds, as far as those read just the
// given variables of universal traces.
func (m *Machine) draw(ctx context.Context, vars []poly.Var, within model.Set, conditions []model.Set) (drawn []landmarks) {
	random := numeric.Seeded()
	seen := map[string]bool{}
	for _, condition := range conditions {
		condition = condition.Relaxed(func(v poly.Var) bool { return slices.Contains(vars, v) && !m.isExistential(v) })
		if seen[condition.String()] {
			continue
		}
		seen[condition.String()] = true
		cases, _ := m.Scaling.Region().Cases(ctx, within, condition) // if there are too many, the first will do
		// Of many cases, take some from all over the list.
		if room := max(min(maxCases, maxRegions-len(drawn)), lateCases); len(cases) > room {
			random.Shuffle(len(cases), func(i, j int) { cases[i], cases[j] = cases[j], cases[i] })
			cases = cases[:room]
		}
		for _, region := range cases {
			if len(drawn) >= 2*maxRegions || ctx.Err() != nil {
				return drawn
			}
			if sampler, found := region.Sampler(vars); found {
				corners := max(firstCorners/(1+len(drawn)), fewestCorners)
				drawn = append(drawn, newLandmarks(sampler, vars, corners, random))
			}
		}
	}
	return drawn
}

// newLandmarks lists the middle of a region, and the different ones among some random corners.
func newLandmarks(sampler *numeric.Sampler, vars []poly.Var, corners int, random *rand.Rand) landmarks {
	found := landmarks{{sampler, sampler.Middle()}}
	vertices := 1 << min(len(vars), manyVars)
	for range min(corners, drawsPerVertex*vertices) {
		at := sampler.Corner(random)
		isSame := func(c Choice) bool {
			return !slices.ContainsFunc(vars, func(v poly.Var) bool { return math.Abs(c.At[v]-at[v]) > samePoint })
		}
		if !slices.ContainsFunc(found, isSame) {
			found = append(found, Choice{sampler, at})
		}
	}
	return found
}

// oneOf returns a random member of a list.
func oneOf[T any](list []T, random *rand.Rand) T { return list[random.IntN(len(list))] }

// pick returns one of the points, or now and then one between two of them.
func (l landmarks) pick(random *rand.Rand) Choice {
	c := oneOf(l, random)
	if random.IntN(oneBetweenIn) == 0 {
		c.At = c.Region.Toward(c.At, oneOf(l, random).At, random.Float64())
	}
	return c
}

// RandomStart returns starts from any region. The machine's pool must not be empty.
func (m *Machine) RandomStart(ctx context.Context, random *rand.Rand) Choice {
	return oneOf(m.prepare(ctx).starts, random).pick(random)
}

// AnyStarts lists landmarks of the whole initial set. The pool favours the parts in which the formula is at risk.
func (m *Machine) AnyStarts(ctx context.Context) []Choice {
	regions := m.prepare(ctx)
	if regions.anyStarts == nil {
		regions.anyStarts = m.draw(ctx, m.states, m.Problem.Starts(0, len(m.traces)), []model.Set{model.Everything()})
	}
	return slices.Concat(regions.anyStarts...)
}

// RandomInput returns inputs from any region. The machine's pool must not be empty.
func (m *Machine) RandomInput(ctx context.Context, random *rand.Rand) Choice {
	return oneOf(m.prepare(ctx).inputs, random).pick(random)
}
