package numeric

import (
	"math"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// Output returns the function that gives an output at a scaled point, in the user's units.
func (s *Scaling) Output(output model.Output) func(Point) float64 {
	// A parameter is not scaled.
	value := s.Function(s.Parameter(0), output.Value)
	if output.IsRoot {
		return func(at Point) float64 { return math.Sqrt(max(value.At(at), 0)) }
	}
	return value.At
}
