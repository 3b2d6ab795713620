package finite

import (
	"math/bits"
	"slices"
)

// tableau is a Büchi automaton of a body, with accepting edges, built as far as it is asked about.
type tableau struct {
	atoms []atom
	// parts are the subformulas in negation normal form. A set of them is a mask.
	parts  []part
	untils []int
	start  obligation
	known  map[question][]move
}

// part is a literal, a constant, or one of && || X U R on earlier parts.
type part struct {
	op          string
	left, right int
}

// obligation is a state: the parts that must hold, and the until whose fulfilment is awaited.
type obligation struct {
	parts   uint64
	awaited int
}

// question is a state and the atoms that hold.
type question struct {
	from  obligation
	truth uint64
}

type move struct {
	to        obligation
	accepting bool
}

// way is one way to meet a step's obligations: what it leaves to the next step, and the untils that it puts off.
type way struct{ next, postponed uint64 }

func newTableau(body *formula) *tableau {
	t := &tableau{known: map[question][]move{}}
	t.start.parts = 1 << t.normal(body, false)
	for k, p := range t.parts {
		if p.op == "U" {
			t.untils = append(t.untils, k)
		}
	}
	if len(t.parts) > 64 {
		panic("the body has more parts than a mask has bits")
	}
	return t
}

// place returns the index of an item in a list, to which it adds a new one.
func place[T comparable](list *[]T, item T) int {
	if !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
	return slices.Index(*list, item)
}

var duals = map[string]string{"&&": "||", "||": "&&", "U": "R", "R": "U", "X": "X", "true": "false", "false": "true", "atom": "not"}

// normal returns the part that means the formula, or its negation.
func (t *tableau) normal(f *formula, negated bool) int {
	build := func(op string, left, right int) int {
		if negated {
			op = duals[op]
		}
		return place(&t.parts, part{op, left, right})
	}
	switch f.op {
	case "":
		return build("atom", place(&t.atoms, f.atom), 0)
	case "!":
		return t.normal(f.left, !negated)
	case "X":
		return build("X", t.normal(f.left, negated), 0)
	case "F":
		return build("U", build("true", 0, 0), t.normal(f.left, negated))
	case "G":
		return build("R", build("false", 0, 0), t.normal(f.left, negated))
	case "W":
		return t.normal(apply("R", f.right, apply("||", f.left, f.right)), negated)
	case "->":
		return t.normal(apply("||", apply("!", f.left), f.right), negated)
	case "<->":
		both := apply("&&", f.left, f.right)
		neither := apply("!", apply("||", f.left, f.right))
		return t.normal(apply("||", both, neither), negated)
	}
	return build(f.op, t.normal(f.left, negated), t.normal(f.right, negated))
}

// moves returns the edges from a state on one letter of each trace.
func (t *tableau) moves(from obligation, letters []letter) []move {
	q := question{from: from}
	for k, a := range t.atoms {
		if a.holds(letters) {
			q.truth |= 1 << k
		}
	}
	moves, known := t.known[q]
	if !known {
		moves = t.expand(q)
		t.known[q] = moves
	}
	return moves
}

// expand waits for each until in turn not to be put off, and accepts when it has passed them all.
func (t *tableau) expand(q question) (moves []move) {
	ways := []way{{}}
	for rest := q.from.parts; rest != 0; rest &= rest - 1 {
		ways = both(ways, t.ways(bits.TrailingZeros64(rest), q.truth))
	}
	for _, w := range ways {
		awaited := q.from.awaited
		for awaited < len(t.untils) && w.postponed>>t.untils[awaited]&1 == 0 {
			awaited++
		}
		if awaited == len(t.untils) {
			place(&moves, move{obligation{w.next, 0}, true})
		} else {
			place(&moves, move{obligation{w.next, awaited}, false})
		}
	}
	return moves
}

func (t *tableau) ways(k int, truth uint64) []way {
	p := t.parts[k]
	switch p.op {
	case "true":
		return []way{{}}
	case "atom", "not":
		if (truth>>p.left&1 == 1) == (p.op == "atom") {
			return []way{{}}
		}
	case "X":
		return []way{{next: 1 << p.left}}
	case "&&":
		return both(t.ways(p.left, truth), t.ways(p.right, truth))
	case "||":
		return either(t.ways(p.left, truth), t.ways(p.right, truth))
	case "U":
		return either(t.ways(p.right, truth), both(t.ways(p.left, truth), []way{{1 << k, 1 << k}}))
	case "R":
		return both(t.ways(p.right, truth), either(t.ways(p.left, truth), []way{{next: 1 << k}}))
	}
	return nil
}

func both(left, right []way) (ways []way) {
	for _, l := range left {
		for _, r := range right {
			ways = either(ways, []way{{l.next | r.next, l.postponed | r.postponed}})
		}
	}
	return ways
}

// either leaves out each way that asks more than another.
func either(left, right []way) []way {
	easier := func(v, w way) bool { return v.next&^w.next == 0 && v.postponed&^w.postponed == 0 }
	ways := slices.Clone(left)
	for _, r := range right {
		if !slices.ContainsFunc(ways, func(w way) bool { return easier(w, r) }) {
			ways = append(slices.DeleteFunc(ways, func(w way) bool { return easier(r, w) }), r)
		}
	}
	return ways
}
