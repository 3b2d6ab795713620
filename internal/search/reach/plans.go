package reach

import (
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
)

// Plans lists the different ones of a cover. The zero value has none.
type Plans struct {
	List    []cover.Plan
	numbers map[string]int
}

// Entry returns that of a leaf with a plan.
func (p *Plans) Entry(plan cover.Plan) int32 {
	key := fmt.Sprint(plan)
	if _, known := p.numbers[key]; !known {
		if p.numbers == nil {
			p.numbers = map[string]int{}
		}
		p.numbers[key] = len(p.List)
		p.List = append(p.List, plan)
	}
	return cover.LeafOf(p.numbers[key])
}
