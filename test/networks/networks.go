// Package networks writes manifests for many coupled parts, for the tests and benchmarks of scale.
package networks

import (
	"fmt"
	"strings"
)

// Ring is equal rooms in a circle. Each exchanges heat with its two neighbours.
func Ring(n int) string {
	return rooms("ring", n, func(i int) []int { return []int{(i + n - 1) % n, (i + 1) % n} }, func(int) float64 { return 0.05 })
}

// Star is rooms of unequal sizes round a hall.
func Star(n int) string {
	return rooms("star", n, func(i int) (others []int) {
		for j := range n {
			if (i == 0) != (j == 0) {
				others = append(others, j)
			}
		}
		return others
	}, func(i int) float64 { return 0.1 / float64(n) / unequal(i) })
}

// Grid is a square floor of rooms of unequal sizes.
func Grid(side int) string {
	return rooms("grid", side*side, func(i int) (others []int) {
		for j := range side * side {
			if rows, columns := i/side-j/side, i%side-j%side; rows*rows+columns*columns == 1 {
				others = append(others, j)
			}
		}
		return others
	}, func(i int) float64 { return 0.025 / unequal(i) })
}

// Chain is a line of unequal masses that pass a swing on. Neither the largest gap between two runs nor the
// plain sum of the squared gaps falls, so a barrier must weigh them.
func Chain(n int) string {
	mass := func(i int) float64 { return float64(1 + i*i%3) }
	return manifest("chain", n, "Restrict", "-1 <= x%d <= 1", 0.01, 0.25, func(i int) string {
		step := fmt.Sprintf("0.6*x%[1]d + 0.01*x%[1]d^2", i)
		if i+1 < n {
			step += fmt.Sprintf(" + %g*x%d", 0.35*mass(i)/mass(i+1), i+1)
		}
		if i > 0 {
			step += fmt.Sprintf(" - %g*x%d", 0.35*mass(i)/mass(i-1), i-1)
		}
		return step
	})
}

func unequal(i int) float64 { return 1 + float64(i*i%5)/8 }

func rooms(shape string, n int, neighbours func(i int) []int, exchange func(i int) float64) string {
	return manifest(shape, n, "Prove", "20 <= x%d <= 35", 1, 1.2, func(i int) string {
		terms := []string{fmt.Sprintf("x%[1]d + 0.04*(15 - x%[1]d) + 0.018*(55 - x%[1]d)*(0.5357 - 0.0024*x%[1]d)", i)}
		for _, j := range neighbours(i) {
			terms = append(terms, fmt.Sprintf("%.4f*(x%d - x%d)", exchange(i), j, i))
		}
		return strings.Join(terms, " + ")
	})
}

// manifest claims that two runs whose squared gaps sum to at most near keep their first parts within a bound.
func manifest(shape string, n int, policy, limits string, near, bound float64, step func(i int) string) string {
	var dynamics, domain, gaps []string
	for i := range n {
		dynamics = append(dynamics, fmt.Sprintf("      - x%d' = %s", i, step(i)))
		domain, gaps = append(domain, fmt.Sprintf(limits, i)), append(gaps, fmt.Sprintf("(x%[1]d[p] - x%[1]d[q])^2", i))
	}
	return fmt.Sprintf(`apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: %s-%d
spec:
  system:
    dynamics:
%s
    domain: %s
    domainPolicy: %s
  predicates:
    close: %s <= %g
  formula: forall p. forall q. close -> G abs(x0[p] - x0[q]) <= %g
`, shape, n, strings.Join(dynamics, "\n"), strings.Join(domain, " && "), policy, strings.Join(gaps, " + "), near, bound)
}
