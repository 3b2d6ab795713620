package numeric

import (
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

const (
	// A centre or a radius may move by one part in leeway of the radius, to become a short number.
	leeway = 10
	// largestSize keeps a radius and its inverse well inside the range of floats.
	largestSize = 1e300
)

// NewScaling guesses where each variable lies, from the numbers with which the problem compares it.
func NewScaling(problem *model.Problem) *Scaling {
	width := problem.Width()
	traces := max(len(problem.Prefix), 1)
	s := &Scaling{
		system:     &problem.System,
		plain:      problem.VarCount(traces),
		count:      problem.VarCount(traces) + freePlaces(&problem.System, traces),
		places:     map[poly.Var]poly.Var{},
		parameters: Parameters,
		centre:     make([]*big.Rat, width),
		radius:     make([]*big.Rat, width),
	}
	s.evaluating = s
	s.forget()
	var atoms []model.Set
	for _, atom := range problem.Atoms {
		atoms = append(atoms, atom.Set)
	}
	own := make([][]*big.Rat, width)
	for _, plant := range problem.InUse {
		s.addLandmarks(own, plant)
	}
	compared := s.landmarks(atoms...)
	for j := range width {
		marks := slices.SortedFunc(slices.Values(slices.Concat(own[j], compared[j])), (*big.Rat).Cmp)
		s.centre[j] = new(big.Rat)
		if len(marks) > 0 {
			s.centre[j] = Half(new(big.Rat).Add(marks[0], marks[len(marks)-1]))
			s.setRadius(j, Float(new(big.Rat).Sub(s.centre[j], marks[0])))
		}
	}
	unmeasured := slices.DeleteFunc(pinnedStates(problem), func(j int) bool { return s.radius[j] != nil })
	s.inferRadii(problem, atoms)
	s.shrinkToRuns(unmeasured)
	for j, radius := range s.radius {
		slack := new(big.Rat).Quo(radius, big.NewRat(leeway, 1))
		s.centre[j] = Shortest(new(big.Rat).Sub(s.centre[j], slack), new(big.Rat).Add(s.centre[j], slack))
	}
	return s
}

// forget drops all that was worked out from the extents.
func (s *Scaling) forget() {
	s.termExtents = map[int]scale{}
	s.constraints = map[string]Constraint{}
	s.definitions = map[string]Poly{}
	s.compiler = newCompiler(s, nil)
}

// addLandmarks adds those of a plant's sets, for the states and inputs that it has.
func (s *Scaling) addLandmarks(marks [][]*big.Rat, plant *model.Plant) {
	domain := s.landmarks(plant.Domain)
	for j, own := range s.landmarks(plant.Initial, plant.InputSet) {
		// A domain that is far larger than what runs visit would hide them.
		if plant.Restrict || len(own) < 2 {
			own = append(own, domain[j]...)
		}
		if !slices.Contains(plant.Lacking, j) {
			marks[j] = append(marks[j], own...)
		}
	}
}

func (s *Scaling) setRadius(j int, radius float64) {
	if s.radius[j] == nil && radius > 1/largestSize && radius < largestSize {
		s.radius[j] = Shortest(Exact((1-1.0/leeway)*radius), Exact((1+1.0/leeway)*radius))
	}
}

// inferRadii serves the variables that are compared with fewer than two numbers. A state takes the size
// of a step, and any variable a size at which it matters in a condition or an equation.
func (s *Scaling) inferRadii(problem *model.Problem, atoms []model.Set) {
	var relations, steps []poly.Poly
	sets := slices.Clone(atoms)
	for _, plant := range problem.InUse {
		sets = append(sets, plant.Starts(), plant.InputSet)
		for j, dynamics := range plant.Dynamics {
			for _, piece := range dynamics.Pieces() {
				steps = append(steps, poly.Variable(problem.Next(problem.State(0, j))).Sub(piece.Value))
			}
		}
	}
	for c := range model.And(sets...).Constraints() {
		relations = append(relations, c.Poly())
	}
	for changed := true; changed && slices.Contains(s.radius, nil); {
		before := slices.Clone(s.radius)
		for _, p := range steps {
			s.balance(p)
		}
		if slices.Equal(before, s.radius) {
			for _, p := range relations {
				s.balance(p)
			}
		}
		changed = !slices.Equal(before, s.radius)
	}
	for j := range s.radius {
		s.setRadius(j, math.Abs(Float(s.centre[j])))
		s.setRadius(j, 1)
	}
}

// balance gives each variable of p that has no radius one at which its term matches the known terms.
func (s *Scaling) balance(p poly.Poly) {
	// The size of a term is not known yet, and many are about 1.
	p = s.folded(p)
	for _, v := range slices.DeleteFunc(p.Vars(), func(v poly.Var) bool { return !model.IsTerm(v) }) {
		p = p.Substitute(v, poly.Int(1))
	}
	if !slices.ContainsFunc(p.Vars(), func(v poly.Var) bool { return s.radius[s.index(v)] == nil }) {
		return
	}
	p = p.Compose(func(v poly.Var) poly.Poly { return poly.Variable(v).Add(poly.Constant(s.centre[s.index(v)])) })
	known := 0.0
	slopes := make([]float64, s.system.Width())
	for m, c := range p.Terms() {
		size := math.Abs(Float(c))
		for v, exponent := range m.Powers() {
			if radius := s.radius[s.index(v)]; radius != nil {
				size *= math.Pow(Float(radius), float64(exponent))
			} else if m.Degree() == 1 {
				slopes[s.index(v)] = max(slopes[s.index(v)], size)
				size = 0
			} else {
				size = 0
			}
		}
		known += size
	}
	for j, slope := range slopes {
		s.setRadius(j, known/slope)
	}
}
