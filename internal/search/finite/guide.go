package finite

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
)

var errLongGuide = errors.New("the guide is too long to store")

// follow settles the question by a guide.
func (q *question) follow(ctx context.Context, budget finite.Limits, guide *finite.Guide) (*finite.Certificate, error) {
	// This keeps a proof within its limits on bytes and on objects.
	const mostNumbers, numbersPerPlace = 4 << 20, 12
	numbers := len(guide.Starts)
	for _, place := range guide.Places {
		numbers += numbersPerPlace + len(place.Keep) + len(place.Next)
	}
	if numbers > mostNumbers {
		return nil, errLongGuide
	}
	return q.settle(ctx, budget, guide)
}

// keep writes into a guide the states of the answers that each of its places keeps.
func keep(guide *finite.Guide, answers *finite.Product, kept [][]finite.State) {
	var goals numbering[string]
	goalOf := map[finite.State]int32{}
	for _, state := range slices.Concat(kept...) {
		if _, known := goalOf[state]; !known {
			goalOf[state] = goals.of(fmt.Sprint(answers.Goal(state)))
		}
		if int(goalOf[state]) == len(guide.Goals) {
			guide.Goals = append(guide.Goals, answers.Goal(state))
		}
	}
	for k, states := range kept {
		var codes []finite.Tuple
		for _, state := range states {
			codes = append(codes, answers.Tuple(state)*finite.Tuple(len(guide.Goals))+finite.Tuple(goalOf[state]))
		}
		slices.Sort(codes)
		guide.Places[k].Keep = slices.Compact(codes)
	}
}

// numbering numbers keys in the order in which they come.
type numbering[Key comparable] struct {
	number map[Key]int32
	list   []Key
}

func (n *numbering[Key]) of(key Key) int32 {
	number, known := n.number[key]
	if !known {
		if n.number == nil {
			n.number = map[Key]int32{}
		}
		number = int32(len(n.list))
		n.number[key] = number
		n.list = append(n.list, key)
	}
	return number
}
