package reduce

import (
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Kernel takes a linear map that sends each of sources to the image at the same place, and returns a
// basis of the combinations of sources that it sends to 0. Each involves no later source than it must.
func Kernel(sources, images []poly.Poly) (kernel []poly.Poly) {
	type row struct {
		source, image poly.Poly
		pivot         poly.Monomial
	}
	var echelon []row
	for k, source := range sources {
		next := row{source: source, image: images[k]}
		for _, r := range echelon {
			if factor := next.image.Coefficient(r.pivot); factor.Sign() != 0 {
				factor = new(big.Rat).Quo(factor, r.image.Coefficient(r.pivot))
				next.source, next.image = next.source.Sub(r.source.Scale(factor)), next.image.Sub(r.image.Scale(factor))
			}
		}
		if next.image.IsZero() {
			kernel = append(kernel, next.source)
			continue
		}
		for next.pivot = range next.image.Support() {
			break
		}
		echelon = append(echelon, next)
	}
	return kernel
}
