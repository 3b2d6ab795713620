package witness

import (
	"context"
	"iter"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// maxReflectedWidth is the most states and inputs whose reflections and swaps are all tried.
	maxReflectedWidth = 9
	// A map is taken to commute with the dynamics if it does so at commutationPoints random points, up to sameValue.
	commutationPoints = 8
	sameValue         = 1e-9
)

// image says which state or input, by index, takes the place of another, and whether it is mirrored.
type image struct {
	index      int
	isMirrored bool
}

// signedPermutation has the image of each state and input.
type signedPermutation []image

// exchange is a way for two variables to change places.
type exchange int

const (
	// swap takes (x, y) to (y, x).
	swap exchange = iota
	// turn takes (x, y) to (-y, x).
	turn
)

func mayReflect(t target, b budget) bool {
	return isWholeTrace(t, b) && mayFollow(t, b) && t.Width() <= maxReflectedWidth
}

// symmetries lists the ways to follow an earlier trace with some variables mirrored and some pairs swapped.
func symmetries(_ context.Context, t target, b budget) ([]assignments, error) {
	return t.followUnder(t.signedPermutations(swap), b.symmetries), nil
}

// followUnder follows each earlier trace under the first few maps that seem to leave the dynamics as they are.
func (t target) followUnder(maps iter.Seq[signedPermutation], most int) (all []assignments) {
	step := t.stepMap()
	for permutation := range maps {
		if !t.seemsToCommute(step, permutation) {
			continue
		}
		for source := range t.trace {
			all = append(all, assign(t.vars, func(v poly.Var) poly.Poly { return t.imageOf(t.Twin(v, source), permutation) }))
		}
		if len(all) >= most*t.trace {
			break
		}
	}
	return all
}

// imageOf returns the image of a variable, on its own trace.
func (s *synthesis) imageOf(v poly.Var, permutation signedPermutation) poly.Poly {
	at := s.Coordinate(v)
	own := permutation[at.Index]
	at.Index = own.index
	if own.isMirrored {
		return s.mirrored(s.Var(at))
	}
	return poly.Variable(s.Var(at))
}

// signedPermutations yields the maps in which each variable stays, is mirrored, or changes places with one of its
// kind in one of the given ways. The slice is used again.
func (s *synthesis) signedPermutations(exchanges ...exchange) iter.Seq[signedPermutation] {
	return func(yield func(signedPermutation) bool) {
		e := enumeration{
			states:    len(s.States),
			exchanges: exchanges,
			images:    make(signedPermutation, s.Width()),
			isPaired:  make([]bool, s.Width()),
			yield:     yield,
		}
		e.extend(0)
	}
}

// enumeration is a depth-first search over signed permutations.
type enumeration struct {
	states    int
	exchanges []exchange
	images    signedPermutation
	isPaired  []bool
	yield     func(signedPermutation) bool
}

// extend chooses the images from index i on, and returns false as soon as yield does.
func (e *enumeration) extend(i int) bool {
	if i == len(e.images) {
		return e.yield(e.images)
	}
	if e.isPaired[i] {
		return e.extend(i + 1)
	}
	for _, isMirrored := range []bool{false, true} {
		e.images[i] = image{i, isMirrored}
		if !e.extend(i + 1) {
			return false
		}
	}
	endOfKind := len(e.images)
	if i < e.states {
		endOfKind = e.states
	}
	for j := i + 1; j < endOfKind; j++ {
		if !e.isPaired[j] && !e.pair(i, j) {
			return false
		}
	}
	return true
}

func (e *enumeration) pair(i, j int) bool {
	e.isPaired[j] = true
	for _, how := range e.exchanges {
		e.images[i] = image{j, how == turn}
		e.images[j] = image{i, false}
		if !e.extend(i + 1) {
			return false
		}
	}
	e.isPaired[j] = false
	return true
}

// pointMap gives some variables new values, all at once.
type pointMap map[poly.Var]*numeric.Function

func (m pointMap) apply(at numeric.Point) numeric.Point {
	result := slices.Clone(at)
	for v, f := range m {
		result[v] = f.At(at)
	}
	return result
}

func (s *synthesis) stepMap() pointMap {
	step := pointMap{}
	for _, x := range s.StateVars(0) {
		step[x] = s.scaling.Function(x, s.Law(x))
	}
	return step
}

// seemsToCommute reports whether a step of trace 0 and a permutation commute at a few random points.
func (s *synthesis) seemsToCommute(step pointMap, permutation signedPermutation) bool {
	vars := s.varsOf(0)
	permute := pointMap{}
	for _, v := range vars {
		permute[v] = s.scaling.Function(v, model.Smooth(s.imageOf(v, permutation)))
	}
	random := numeric.Seeded()
	at := s.scaling.Origin()
	for range commutationPoints {
		for _, v := range vars {
			at[v] = 2*random.Float64() - 1
		}
		one := step.apply(permute.apply(at))
		other := permute.apply(step.apply(at))
		for x := range step {
			if !(math.Abs(one[x]-other[x]) < sameValue) { // also for NaN
				return false
			}
		}
	}
	return true
}
