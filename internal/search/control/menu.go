package control

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// A grid on the input set has at most so many points in all, and so many along one input.
	maxControls, maxLevels = 400, 321
	// maxBasic is the most controls that a game plays with. An input set with no more points than that is used whole.
	maxBasic = 16
	// levelRounding is the share of an input's range by which a level may move to be a short number.
	levelRounding = 5e-4
)

var errNoControl = errors.New("found no exact point of the input set")

// Menu is the values that a table may give to the inputs of the existential traces. Each is as far as can be from
// those before it, so the first few are a coarse grid.
type Menu struct {
	inputs []poly.Var
	exact  [][]poly.Poly
	scaled [][]float64
	// basic counts those of the coarse grid.
	basic int
	// neighbours has, for each control, the nearest one above it and below it along each input, or else itself.
	neighbours [][]int
}

// NewMenu lays a grid on each case of the input set.
func NewMenu(ctx context.Context, problem *model.Problem, scaling *numeric.Scaling) (*Menu, error) {
	m := &Menu{}
	for _, trace := range problem.Existential() {
		m.inputs = append(m.inputs, problem.InputVars(trace)...)
	}
	legal := problem.LegalInputs(problem.Existential()[0], len(problem.Prefix))
	cases, _ := scaling.Region().Cases(ctx, legal) // if there are too many, the first will do
	cases = cases[:min(len(cases), maxControls)]
	seen := map[string]bool{}
	for _, region := range cases {
		sampler, found := region.Sampler(m.inputs)
		if !found {
			continue
		}
		points, rounding := gridOn(sampler, m.inputs, maxControls/len(cases))
		for _, at := range points {
			control, found := exactly(sampler, at, rounding, m.inputs)
			if key := fmt.Sprint(control); found && !seen[key] && isLegal(ctx, problem, legal, m.inputs, control) {
				seen[key] = true
				m.add(problem, scaling, control)
			}
		}
	}
	if len(m.exact) == 0 {
		return nil, errors.Join(errNoControl, ctx.Err())
	}
	m.spread()
	m.link()
	return m, nil
}

func (m *Menu) add(problem *model.Problem, scaling *numeric.Scaling, control []poly.Poly) {
	var scaled []float64
	for k, value := range control {
		scaled = append(scaled, problem.Enclose(scaling.Scaled(m.inputs[k], value)).Low)
	}
	m.exact = append(m.exact, control)
	m.scaled = append(m.scaled, scaled)
}

// gridOn returns the middle of a region and about so many more points, with the distance by which they may be rounded.
func gridOn(sampler *numeric.Sampler, vars []poly.Var, count int) (points []numeric.Point, rounding float64) {
	middle := sampler.Middle()
	ranges := map[poly.Var]interval.Float{}
	var free []poly.Var
	rounding = levelRounding
	for _, v := range vars {
		slopes := make(numeric.Point, len(middle))
		slopes[v] = 1
		high := sampler.Extreme(slopes, nil)[v]
		slopes[v] = -1
		if low := sampler.Extreme(slopes, nil)[v]; high-low > numeric.Miss {
			ranges[v] = interval.Float{Low: low, High: high}
			free = append(free, v)
			rounding = min(rounding, levelRounding*(high-low))
		}
	}
	// An odd number of levels has the middle one.
	levels := max(3, min(maxLevels, int(math.Pow(float64(count), 1/float64(max(len(free), 1))))-1)|1)
	size := math.Pow(float64(levels), float64(len(free)))
	random := numeric.Seeded()
	points = append(points, middle)
	for k := range int(min(size, float64(count))) {
		at := slices.Clone(middle)
		for _, v := range free {
			level := k % levels
			k /= levels
			if size > float64(count) {
				level = random.IntN(levels)
			}
			at[v] = ranges[v].Low + width(ranges[v])*float64(level)/float64(levels-1)
		}
		points = append(points, sampler.Toward(middle, at, 1))
	}
	return points, rounding
}

// exactly returns short values of some variables, near a point of a region.
func exactly(sampler *numeric.Sampler, at numeric.Point, rounding float64, vars []poly.Var) (values []poly.Poly, found bool) {
	exact, found := sampler.Exact(at, rounding)
	if !found {
		return nil, false
	}
	symbolic := sampler.Symbolic(exact)
	for _, v := range vars {
		values = append(values, symbolic(v))
	}
	return values, true
}

// isLegal reports whether the checker's enclosures show that some values lie in a set.
func isLegal(ctx context.Context, problem *model.Problem, set model.Set, vars []poly.Var, values []poly.Poly) bool {
	box := make(proof.Box, problem.VarCount(len(problem.Prefix)))
	for k, v := range vars {
		enclosed, err := box.Enclose(ctx, &problem.System, model.Smooth(values[k]))
		if err != nil {
			return false
		}
		box[v] = enclosed[0]
		set = set.Map(func(p poly.Poly) poly.Poly { return p.Substitute(v, values[k]) })
	}
	inside, err := box.Enclose(ctx, &problem.System, model.If(set, model.Smooth(poly.Int(1)), model.Smooth(poly.Poly{})))
	return err == nil && !inside[0].IsUnknown() && inside[0].Low.Sign() > 0
}

// distances returns the squared distance between two controls, with each input measured in its own range.
func (m *Menu) distances() func(a, b int) float64 {
	ranges := make([]interval.Float, len(m.inputs))
	for k := range ranges {
		ranges[k] = interval.Point(m.scaled[0][k])
		for _, control := range m.scaled {
			ranges[k] = ranges[k].Hull(interval.Point(control[k]))
		}
	}
	return func(a, b int) (sum float64) {
		for k, side := range ranges {
			if gap := m.scaled[a][k] - m.scaled[b][k]; gap != 0 {
				sum += gap * gap / (width(side) * width(side))
			}
		}
		return sum
	}
}

// spread orders the controls, the farthest first.
func (m *Menu) spread() {
	distance := m.distances()
	nearest := slices.Repeat([]float64{math.Inf(1)}, len(m.exact))
	for placed := 1; placed < len(m.exact); placed++ {
		for k := placed; k < len(m.exact); k++ {
			nearest[k] = min(nearest[k], distance(k, placed-1))
		}
		k := placed + slices.Index(nearest[placed:], slices.Max(nearest[placed:]))
		m.exact[k], m.exact[placed] = m.exact[placed], m.exact[k]
		m.scaled[k], m.scaled[placed] = m.scaled[placed], m.scaled[k]
		nearest[k] = nearest[placed]
	}
	m.basic = len(m.exact)
	if m.basic > maxBasic {
		// That is five levels of one input, and three of each of two.
		m.basic = min(1+4*len(m.inputs), maxBasic)
	}
}

// usual returns the control that is nearest to the mean of some.
func (m *Menu) usual(controls []int) int {
	distance := m.distances()
	sums := make([]float64, len(m.exact))
	for k := range sums {
		for _, control := range controls {
			sums[k] += distance(k, control)
		}
	}
	return slices.Index(sums, slices.Min(sums))
}

// nudged returns the control that is so many neighbours away in one direction.
func (m *Menu) nudged(control, direction, times int) int {
	for range times {
		control = m.neighbours[control][direction]
	}
	return control
}

// randomNudge draws a direction, and a distance that is as likely to be of one order as of another.
func (m *Menu) randomNudge(random *rand.Rand) (direction, times int) {
	levels := math.Pow(float64(len(m.exact)), 1/float64(len(m.inputs)))
	return random.IntN(2 * len(m.inputs)), int(math.Pow(max(levels/2, 1), random.Float64()))
}

func (m *Menu) link() {
	distance := m.distances()
	for from := range m.exact {
		var own []int
		for direction := range 2 * len(m.inputs) {
			input, sign := direction/2, float64(1-2*(direction%2))
			best := from
			for to := range m.exact {
				if sign*(m.scaled[to][input]-m.scaled[from][input]) > 0 && (best == from || distance(from, to) < distance(from, best)) {
					best = to
				}
			}
			own = append(own, best)
		}
		m.neighbours = append(m.neighbours, own)
	}
}
