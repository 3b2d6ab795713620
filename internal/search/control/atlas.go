package control

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// An atlas has at least so many buckets along each state, and at most twice as many.
	atlasSides = 24
	// maxPlanes is how many pairs of states are looked at in one step.
	maxPlanes = 6
)

// atlas counts how often a beam has been in each bucket of the plane of each two states. Buckets in all states at once
// would nearly all be new.
type atlas struct {
	hull   []interval.Float
	visits map[bucket]int
	random *rand.Rand
}

// plane is two of the tracked states.
type plane [2]int

// bucket has a size, which doubles with the hull, and a hash of the automaton's states that are in play.
type bucket struct {
	plane
	exponents, place [2]int
	states           int
}

func (k *sketch) planes(random *rand.Rand) (all []plane) {
	if len(k.states) == 1 {
		return []plane{{}}
	}
	for j := range k.states {
		for i := range j {
			all = append(all, plane{i, j})
		}
	}
	random.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all[:min(len(all), maxPlanes)]
}

func (k *sketch) bucketOf(r *branch, p plane, seen *atlas) bucket {
	b := bucket{plane: p}
	for side, j := range p {
		_, b.exponents[side] = math.Frexp((width(seen.hull[j]) + numeric.Tolerance) / (2 * atlasSides))
		b.place[side] = int(math.Floor(math.Ldexp(r.at[k.states[j]], -b.exponents[side])))
	}
	for _, own := range r.claims {
		if own.degree > 0 && !k.transient[own.state] {
			b.states = b.states*len(k.transient) + own.state
		}
	}
	return b
}

// novel picks so many runs that are not yet chosen, from the buckets of a plane that have had the fewest visits.
func (k *sketch) novel(runs []*branch, p plane, seen *atlas, isChosen []bool, count int) (picked []int) {
	type candidate struct {
		run, visits int
		bucket
	}
	var candidates []candidate
	rivals := map[bucket]int{}
	for _, i := range seen.random.Perm(len(runs)) {
		if b := k.bucketOf(runs[i], p, seen); !isChosen[i] {
			candidates = append(candidates, candidate{i, seen.visits[b] + rivals[b], b})
			rivals[b]++
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.visits, b.visits) })
	for _, c := range candidates[:min(count, len(candidates))] {
		seen.visits[c.bucket]++
		picked = append(picked, c.run)
	}
	return picked
}
