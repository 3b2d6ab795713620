package proof

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// An obligation with more than manyConjuncts is first tried on the neighbourhood of its claim, if that and each
// conjunct in it read at most narrow states and inputs.
const manyConjuncts, narrow = 96, 16

// Settle is Close for an obligation. Most claims about a network need only their neighbourhood, which costs the same
// however large the network is. To assume less is always sound.
func (l *Ledger) Settle(ctx context.Context, o Obligation, oracle Oracle) ([]*Fact, error) {
	if near, differs := l.Neighbourhood(o); differs {
		if used, err := l.Close(ctx, near.Empty(), oracle); err == nil {
			return used, nil
		}
	}
	return l.Close(ctx, o.Empty(), oracle)
}

// Neighbourhood is Around for an obligation with many conjuncts.
func (l *Ledger) Neighbourhood(o Obligation) (near Obligation, differs bool) {
	conjuncts := 0
	for _, set := range o.Given {
		conjuncts += len(set.Conjuncts())
	}
	if conjuncts <= manyConjuncts || l.System == nil {
		return o, false
	}
	return l.Around(o)
}

// Around keeps the conjuncts that share a variable with Bad, those that read no other variables than these do,
// and the nonlinear inequalities that read any of them.
func (l *Ledger) Around(o Obligation) (near Obligation, differs bool) {
	own := l.System.Leaves(o.Bad.Vars())
	if len(own) == 0 || len(own) > narrow {
		return o, false
	}
	var catalogues []*catalogue
	around := slices.Clone(own)
	for _, set := range o.Given {
		c := l.catalogueOf(set.Conjuncts())
		catalogues = append(catalogues, c)
		for _, k := range c.reading(own) {
			around = append(around, c.leaves[k]...)
		}
	}
	near = Obligation{Name: o.Name, Bad: o.Bad}
	isFar := func(v poly.Var) bool { return !slices.Contains(around, v) }
	for _, c := range catalogues {
		for _, k := range c.reading(around) {
			if !slices.ContainsFunc(c.leaves[k], isFar) || isCurved(c.conjuncts[k]) {
				near.Given = append(near.Given, c.conjuncts[k])
			}
		}
	}
	return near, true
}

func isCurved(set model.Set) bool {
	return set.Kind() == model.Basic && !set.Constraint().IsEquality() && set.Degree() > 1
}

// catalogue finds the narrow conjuncts of a set by their variables.
type catalogue struct {
	conjuncts []model.Set
	leaves    [][]poly.Var
	readers   map[poly.Var][]int
}

// reading lists, in order, those that read any of some variables. It skips a variable that very many read, such as a common input.
func (c *catalogue) reading(vars []poly.Var) (conjuncts []int) {
	for _, v := range vars {
		readers := c.readers[v]
		if len(readers) > narrow {
			readers = c.readers[alone(v)]
		}
		conjuncts = append(conjuncts, readers...)
	}
	slices.Sort(conjuncts)
	return slices.Compact(conjuncts)
}

// alone is the key of the conjuncts that read nothing but v.
func alone(v poly.Var) poly.Var { return -1 - v }

// catalogueOf remembers the latest long lists, since the obligations of one induction share them.
func (l *Ledger) catalogueOf(conjuncts []model.Set) *catalogue {
	const remembered = 8
	for _, c := range l.catalogues {
		if len(c.conjuncts) == len(conjuncts) && &c.conjuncts[0] == &conjuncts[0] {
			return c
		}
	}
	c := &catalogue{conjuncts: conjuncts, leaves: make([][]poly.Var, len(conjuncts)), readers: map[poly.Var][]int{}}
	// Every conjunct may read all the states through one term.
	isBroad := func(v poly.Var) bool { return l.System.Breadth(v) > narrow }
	for k, conjunct := range conjuncts {
		vars := conjunct.Vars()
		if slices.ContainsFunc(vars, isBroad) {
			continue
		}
		leaves := l.System.Leaves(vars)
		if len(leaves) > narrow {
			continue
		}
		c.leaves[k] = leaves
		for _, v := range leaves {
			c.readers[v] = append(c.readers[v], k)
		}
		if len(leaves) == 1 {
			c.readers[alone(leaves[0])] = append(c.readers[alone(leaves[0])], k)
		}
	}
	if len(conjuncts) > narrow {
		l.catalogues = append(l.catalogues[max(0, len(l.catalogues)+1-remembered):], c)
	}
	return c
}
