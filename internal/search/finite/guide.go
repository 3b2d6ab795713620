package finite

import (
	"context"
	"errors"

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
