package branch

import (
	"cmp"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// A conjunction is a cube in which equalities define some of the variables. Constraints go by their place in the cube.
type conjunction struct {
	system      *model.System
	cube        []model.Constraint
	definitions map[poly.Var]definition
	// reads has the states and inputs of each constraint, also those inside its terms.
	reads [][]poly.Var
}

type definition struct {
	of    int
	value poly.Poly
}

// define solves each equality for its latest variable that makes no cycle. The longest go first, as a short one
// is the cheaper to leave as a constraint.
func define(system *model.System, cube []model.Constraint) *conjunction {
	c := &conjunction{system: system, cube: cube, definitions: map[poly.Var]definition{}}
	var equalities []int
	for i, constraint := range cube {
		c.reads = append(c.reads, system.Leaves(constraint.Poly().Vars()))
		if constraint.IsEquality() {
			equalities = append(equalities, i)
		}
	}
	slices.SortStableFunc(equalities, func(i, j int) int { return cmp.Compare(len(c.reads[j]), len(c.reads[i])) })
	for _, i := range equalities {
		candidates := slices.DeleteFunc(cube[i].Poly().Vars(), model.IsTerm)
		slices.SortStableFunc(candidates, func(u, v poly.Var) int { return cmp.Compare(system.Coordinate(u).Step, system.Coordinate(v).Step) })
		for _, v := range slices.Backward(candidates) {
			value, solved := cube[i].Poly().Solve(v)
			if solved && !c.isDefined(v) && !slices.Contains(c.closure(system.Leaves(value.Vars())), v) {
				c.definitions[v] = definition{i, value}
				break
			}
		}
	}
	return c
}

func (c *conjunction) isDefined(v poly.Var) bool {
	_, defined := c.definitions[v]
	return defined
}

// closure adds to some variables all that their definitions read, in rising order.
func (c *conjunction) closure(vars []poly.Var) (all []poly.Var) {
	seen := map[poly.Var]bool{}
	for queue := slices.Clone(vars); len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		if seen[v] {
			continue
		}
		seen[v] = true
		all = append(all, v)
		if d, defined := c.definitions[v]; defined {
			queue = append(queue, c.reads[d.of]...)
		}
	}
	slices.Sort(all)
	return all
}

func (c *conjunction) varsIn(constraints []int) []poly.Var {
	var vars []poly.Var
	for _, i := range constraints {
		vars = append(vars, c.reads[i]...)
	}
	return c.closure(vars)
}

func (c *conjunction) freeIn(constraints []int) []poly.Var {
	return slices.DeleteFunc(c.varsIn(constraints), c.isDefined)
}

// withDefinitions adds the equalities that define what the constraints read.
func (c *conjunction) withDefinitions(constraints []int) []int {
	all := slices.Clone(constraints)
	for _, v := range c.varsIn(constraints) {
		if d, defined := c.definitions[v]; defined {
			all = append(all, d.of)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// components groups the constraints that share free variables, each group with its definitions.
// The cube is empty just if one group is. Those with few variables come first.
func (c *conjunction) components() (groups [][]int) {
	defining := map[int]bool{}
	for _, d := range c.definitions {
		defining[d.of] = true
	}
	for i := range c.cube {
		if defining[i] {
			continue
		}
		joined := []int{i}
		own := c.freeIn(joined)
		groups = slices.DeleteFunc(groups, func(group []int) bool {
			shares := slices.ContainsFunc(c.freeIn(group), func(v poly.Var) bool { return slices.Contains(own, v) })
			if shares {
				joined = append(joined, group...)
			}
			return shares
		})
		groups = append(groups, c.withDefinitions(joined))
	}
	slices.SortStableFunc(groups, func(a, b []int) int { return cmp.Compare(len(c.freeIn(a)), len(c.freeIn(b))) })
	return groups
}

func (c *conjunction) pick(constraints []int) (picked []model.Constraint) {
	for _, i := range constraints {
		picked = append(picked, c.cube[i])
	}
	return picked
}
