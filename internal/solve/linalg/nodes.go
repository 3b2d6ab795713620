package linalg

import (
	"math/bits"
	"slices"
)

// nodes is a set of rows: the words of its bit vector that are not 0, in rising order. It is never changed once made.
type nodes []word

type word struct {
	index int
	bits  uint64
}

const wordBits = 64

func nodesOf(members []int) (s nodes) {
	for _, i := range slices.Sorted(slices.Values(members)) {
		if len(s) == 0 || s[len(s)-1].index != i/wordBits {
			s = append(s, word{index: i / wordBits})
		}
		s[len(s)-1].bits |= 1 << (i % wordBits)
	}
	return s
}

func (s nodes) count() (n int) {
	for _, w := range s {
		n += bits.OnesCount64(w.bits)
	}
	return n
}

func (s nodes) list() (members []int) {
	for _, w := range s {
		for ; w.bits != 0; w.bits &= w.bits - 1 {
			members = append(members, wordBits*w.index+bits.TrailingZeros64(w.bits))
		}
	}
	return members
}

func (s nodes) with(t nodes) nodes {
	both := make(nodes, 0, len(s)+len(t))
	for _, w := range s {
		for ; len(t) > 0 && t[0].index < w.index; t = t[1:] {
			both = append(both, t[0])
		}
		if len(t) > 0 && t[0].index == w.index {
			w.bits |= t[0].bits
			t = t[1:]
		}
		both = append(both, w)
	}
	return append(both, t...)
}

func (s nodes) without(t nodes) nodes {
	rest := make(nodes, 0, len(s))
	for _, w := range s {
		for len(t) > 0 && t[0].index < w.index {
			t = t[1:]
		}
		if len(t) > 0 && t[0].index == w.index {
			w.bits &^= t[0].bits
		}
		if w.bits != 0 {
			rest = append(rest, w)
		}
	}
	return rest
}

// union joins some sets, of which there must be one, by halves.
func union(sets []nodes) nodes {
	if len(sets) == 1 {
		return sets[0]
	}
	return union(sets[:len(sets)/2]).with(union(sets[len(sets)/2:]))
}
