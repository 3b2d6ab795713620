package numeric

import (
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// NewScaling guesses where each variable lies, from the numbers with which the problem compares it.
func NewScaling(problem *model.Problem) *Scaling {
	width := problem.Width()
	f := &Scaling{
		count: problem.VarCount(max(len(problem.Prefix), 1)), parameters: Parameters,
		centre: make([]*big.Rat, width), radius: make([]*big.Rat, width),
		constraints: map[string]Constraint{}, definitions: map[string]Poly{},
	}
	var atoms []model.Set
	for _, atom := range problem.Atoms {
		atoms = append(atoms, atom.Set)
	}
	own, domain := landmarks(width, problem.Initial, problem.InputSet), landmarks(width, problem.Domain)
	compared := landmarks(width, atoms...)
	for j := range width {
		// A domain that is far larger than what runs visit would hide them.
		if problem.Restrict || len(own[j]) < 2 {
			own[j] = append(own[j], domain[j]...)
		}
		marks := slices.SortedFunc(slices.Values(slices.Concat(own[j], compared[j])), (*big.Rat).Cmp)
		if f.centre[j] = new(big.Rat); len(marks) > 0 {
			f.centre[j].Add(marks[0], marks[len(marks)-1]).Quo(f.centre[j], big.NewRat(2, 1))
			f.setRadius(j, Float(new(big.Rat).Sub(f.centre[j], marks[0])))
		}
	}
	f.inferRadii(problem, atoms)
	for j, radius := range f.radius {
		slack := new(big.Rat).Quo(radius, big.NewRat(10, 1))
		f.centre[j] = Shortest(new(big.Rat).Sub(f.centre[j], slack), new(big.Rat).Add(f.centre[j], slack))
	}
	return f
}

func (f *Scaling) setRadius(j int, radius float64) {
	if f.radius[j] == nil && radius > 1e-300 && radius < 1e300 {
		f.radius[j] = Shortest(Exact(0.9*radius), Exact(1.1*radius))
	}
}

// landmarks lists, for each state or input, the different values at which it meets the edge of a set.
func landmarks(width int, sets ...model.Set) [][]*big.Rat {
	marks := make([][]*big.Rat, width)
	for _, set := range sets {
		for c := range set.Constraints() {
			for _, v := range c.Poly().Vars() {
				for _, root := range roots(c.Poly(), v) {
					if j := int(v) % width; !slices.ContainsFunc(marks[j], func(known *big.Rat) bool { return known.Cmp(root) == 0 }) {
						marks[j] = append(marks[j], root)
					}
				}
			}
		}
	}
	return marks
}

// roots gives the ends in v of a half-line or a bounded quadric, whose other variables are centred first.
func roots(p poly.Poly, v poly.Var) []*big.Rat {
	// Those that share a term with v go first, since they may take it with them.
	others, parts := p.Vars(), p.Collect(v)
	partners := parts[min(1, len(parts)-1)].Vars()
	others = slices.Concat(partners, slices.DeleteFunc(others, func(u poly.Var) bool { return slices.Contains(partners, u) }))
	for _, other := range others {
		if p.DegreeIn(v) == 0 {
			return nil
		}
		if other == v {
			continue
		}
		parts := p.Collect(other)
		if len(parts) != 3 || parts[2].Degree() != 0 {
			return nil
		}
		vertex, _ := parts[1].Add(poly.Variable(other).Mul(parts[2]).Scale(big.NewRat(2, 1))).Solve(other)
		p = p.Substitute(other, vertex)
	}
	if root, linear := p.Solve(v); linear {
		return []*big.Rat{root.Coefficient(poly.One)}
	}
	if p.Degree() != 2 {
		return nil
	}
	a := p.Coefficient(poly.Power(v, 2))
	middle := new(big.Rat).Quo(p.Coefficient(poly.Power(v, 1)), new(big.Rat).Mul(a, big.NewRat(-2, 1)))
	square := -Float(new(big.Rat).Quo(p.Eval(func(poly.Var) *big.Rat { return middle }), a))
	if !(square > 0 && square < 1e300) {
		return nil
	}
	reach := Exact(math.Sqrt(square))
	return []*big.Rat{new(big.Rat).Sub(middle, reach), new(big.Rat).Add(middle, reach)}
}

// inferRadii serves the variables that are compared with fewer than two numbers. A state takes the size
// of a step, and any variable a size at which it matters in a condition or an equation.
func (f *Scaling) inferRadii(problem *model.Problem, atoms []model.Set) {
	var relations []poly.Poly
	for c := range model.And(append(atoms, problem.Starts(), problem.InputSet)...).Constraints() {
		relations = append(relations, c.Poly())
	}
	for changed := true; changed && slices.Contains(f.radius, nil); {
		before := slices.Clone(f.radius)
		for j, dynamics := range problem.Dynamics {
			for _, piece := range dynamics.Pieces() {
				f.balance(poly.Variable(problem.Next(poly.Var(j))).Sub(piece.Value))
			}
		}
		if slices.Equal(before, f.radius) {
			for _, p := range relations {
				f.balance(p)
			}
		}
		changed = !slices.Equal(before, f.radius)
	}
	for j := range f.radius {
		f.setRadius(j, math.Abs(Float(f.centre[j])))
		f.setRadius(j, 1)
	}
}

// balance gives each variable of p that has no radius one at which its term matches the known terms.
func (f *Scaling) balance(p poly.Poly) {
	width := len(f.centre)
	if !slices.ContainsFunc(p.Vars(), func(v poly.Var) bool { return f.radius[int(v)%width] == nil }) {
		return
	}
	p = p.Compose(func(v poly.Var) poly.Poly { return poly.Variable(v).Add(poly.Constant(f.centre[int(v)%width])) })
	known, slopes := 0.0, make([]float64, width)
	for m, c := range p.Terms() {
		size := math.Abs(Float(c))
		for v, exponent := range m.Powers() {
			if radius := f.radius[int(v)%width]; radius != nil {
				size *= math.Pow(Float(radius), float64(exponent))
			} else if m.Degree() == 1 {
				slopes[int(v)%width], size = max(slopes[int(v)%width], size), 0
			} else {
				size = 0
			}
		}
		known += size
	}
	for j, slope := range slopes {
		f.setRadius(j, known/slope)
	}
}
