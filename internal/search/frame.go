package search

import (
	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/sos"
	"hyperbarrier.dev/hyperbarrier/internal/task"
)

// frameOf guesses where each variable lies, from the numbers with which the manifest compares it.
func frameOf(claim *task.Claim) sos.Frame {
	sets := []model.Set{claim.Starts(), claim.InputSet}
	for _, pair := range claim.Pairs {
		sets = append(sets, pair.From, pair.While, pair.Avoid)
	}
	width := poly.Var(claim.Width())
	seen := sos.Frame{}
	for _, set := range sets {
		for c := range set.Constraints() {
			if v, at, ok := sos.Threshold(c.Poly()); ok {
				known, found := seen[v%width]
				if !found {
					known = sos.Range{Low: at, High: at}
				}
				seen[v%width] = sos.Range{Low: min(known.Low, at), High: max(known.High, at)}
			}
		}
	}
	frame := sos.Frame{}
	for v := range poly.Var(claim.VarCount(max(len(claim.Prefix), 1))) {
		if known := seen[v%width]; known.Low < known.High {
			frame[v] = known
		}
	}
	return frame
}
