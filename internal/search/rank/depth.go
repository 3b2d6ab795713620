package rank

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// maxFaces is the most constraints whose maximum is tried. Each pair of them is a case of a step.
const maxFaces = 6

// depth tries how deep a state lies in each constraint of the accepting guards, and in each union of a few.
func depth(ctx context.Context, l *loop, _ Budget) (proved, error) {
	return l.guess(ctx, l.depths()...)
}

func (l *loop) depths() (functions []model.Piecewise) {
	for _, i := range l.accepting {
		for _, conjunct := range l.guard([]int{i}).Conjuncts() {
			var faces []poly.Poly
			for c := range conjunct.Constraints() {
				face := c.Oriented().Scale(c.ReadableScale())
				faces = append(faces, face)
				functions = append(functions, model.Smooth(face))
			}
			if len(faces) > 1 && len(faces) <= maxFaces {
				functions = append(functions, model.Max(faces[0], faces[1:]...))
			}
		}
	}
	return functions
}
