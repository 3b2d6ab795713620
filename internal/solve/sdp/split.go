package sdp

import (
	"encoding/binary"
	"math"
)

// joinSplit makes a free variable of any two linear ones whose columns are opposite. That is how SDPA's
// format has to write one, and it leaves the dual without an interior.
func (p *Problem) joinSplit() {
	forms := []*Form{&p.Objective}
	for i := range p.Constraints {
		forms = append(forms, &p.Constraints[i].Form)
	}
	columns := make([][]byte, p.Linear)
	opposites := make([][]byte, p.Linear)
	extend := func(column []byte, row int, value float64) []byte {
		return binary.LittleEndian.AppendUint64(binary.AppendUvarint(column, uint64(row)), math.Float64bits(value))
	}
	for row, f := range forms {
		for _, t := range f.Linear {
			columns[t.Index] = extend(columns[t.Index], row, t.Value)
			opposites[t.Index] = extend(opposites[t.Index], row, -t.Value)
		}
	}
	const linear, free, dropped = 0, 1, 2
	kind := make([]int, p.Linear)
	waiting := map[string]int{}
	for j, column := range columns {
		if k, found := waiting[string(opposites[j])]; found && len(column) > 0 {
			kind[k], kind[j] = free, dropped
			delete(waiting, string(opposites[j]))
		} else {
			waiting[string(column)] = j
		}
	}
	number := make([]int, p.Linear)
	count := [3]int{free: p.Free}
	for j, k := range kind {
		number[j] = count[k]
		count[k]++
	}
	if count[free] > maxJoined {
		return
	}
	p.Linear, p.Free = count[linear], count[free]
	for _, f := range forms {
		var terms [3][]Term
		for _, t := range f.Linear {
			terms[kind[t.Index]] = append(terms[kind[t.Index]], Term{number[t.Index], t.Value})
		}
		f.Linear = terms[linear]
		f.Free = append(f.Free, terms[free]...)
	}
}

// maxJoined bounds the free variables of a file, since each costs a solve with the Schur complement at every step.
const maxJoined = 1000
