package automaton

import (
	"cmp"
	"math/bits"
	"slices"
)

// mask is a cube as two bit sets: the atoms that are true, and those that are false.
type mask struct{ yes, no uint64 }

func (m mask) and(n mask) mask     { return mask{m.yes | n.yes, m.no | n.no} }
func (m mask) possible() bool      { return m.yes&m.no == 0 }
func (m mask) implies(n mask) bool { return m.and(n) == m }

// letters is a union of cubes.
type letters []mask

func (g Guard) letters() letters {
	var union letters
	for _, cube := range g {
		var m mask
		for _, literal := range cube {
			if literal.Negated {
				m.no |= 1 << literal.Atom
			} else {
				m.yes |= 1 << literal.Atom
			}
		}
		if m.possible() {
			union = append(union, m)
		}
	}
	return union
}

func (l letters) guard() Guard {
	guard := Guard{}
	for _, m := range l {
		cube := Cube{}
		for atoms := m.yes | m.no; atoms != 0; atoms &= atoms - 1 {
			atom := bits.TrailingZeros64(atoms)
			cube = append(cube, Literal{atom, m.no>>atom&1 == 1})
		}
		guard = append(guard, cube)
	}
	return guard
}

// splits reports whether the union leaves the cube undecided, and if so halves it on an atom that matters.
func (l letters) splits(cube mask) (yes, no mask, open bool) {
	k := slices.IndexFunc(l, func(m mask) bool { return cube.and(m).possible() })
	if k < 0 || slices.ContainsFunc(l, cube.implies) {
		return yes, no, false
	}
	atoms := (l[k].yes | l[k].no) &^ (cube.yes | cube.no)
	return cube.and(mask{yes: atoms & -atoms}), cube.and(mask{no: atoms & -atoms}), true
}

// cover reports whether the union has every letter of the cube.
func (l letters) cover(cube mask, work *budget) bool {
	if yes, no, open := l.splits(cube); open {
		return work.spend(len(l)) && l.cover(yes, work) && l.cover(no, work)
	}
	return work.spend(len(l)+1) && slices.ContainsFunc(l, cube.implies)
}

// without removes the letters of one cube.
func (l letters) without(n mask, work *budget) letters {
	var rest letters
	for _, m := range l {
		if !m.and(n).possible() {
			rest = append(rest, m)
			continue
		}
		for atoms := n.yes&^m.yes | n.no&^m.no; atoms != 0; atoms &= atoms - 1 {
			atom := atoms & -atoms
			rest = append(rest, m.and(mask{n.no & atom, n.yes & atom}))
		}
	}
	return rest.simplified(work)
}

// simplified drops cubes that imply others, and literals that a second cube makes needless.
func (l letters) simplified(work *budget) letters {
	l = slices.Clone(l)
	for changed := true; changed && work.spend(len(l)*len(l)+1); {
		changed = false
		for i := len(l) - 1; i >= 0; i-- {
			for j, n := range l {
				clash := l[i].yes&n.no | l[i].no&n.yes
				if i == j || bits.OnesCount64(clash) > 1 || !l[i].implies(mask{n.yes &^ clash, n.no &^ clash}) {
					continue
				}
				changed = true
				if clash == 0 {
					l = slices.Delete(l, i, i+1)
					break
				}
				l[i] = mask{l[i].yes &^ clash, l[i].no &^ clash}
			}
		}
	}
	slices.SortFunc(l, func(m, n mask) int { return cmp.Or(cmp.Compare(m.yes|m.no, n.yes|n.no), cmp.Compare(m.no, n.no)) })
	return l
}
