package networks

import (
	"fmt"
	"strings"
)

// Thermostats is a line of unequal rooms whose heaters each switch by themselves.
func Thermostats(n int) string {
	return line("thermostats", n, "x in [20, 21]", "", "forall p. G 18 <= x[1][p] <= 23",
		"x[i]' = x[i] + 0.04*size[i]*(10 - x[i]) + (if x[i] < 20 then 0.03*(55 - x[i]) else 0) + 0.04*(x[max(i - 1, 1)] + x[min(i + 1, N)] - 2*x[i])")
}

// Generators is a line of unequal machines that swing against a grid and each other. No box holds an angle and its speed.
func Generators(n int) string {
	return line("generators", n, "angle in [-0.1, 0.1] && speed == 0", "load in [-0.02, 0.02]", "forall p. G abs(angle[1][p]) <= 1",
		"angle[i]' = angle[i] + 0.2*speed[i]",
		"speed[i]' = speed[i] + 0.2*(load[i] - size[i]*(sin(angle[i]) + 1.2*speed[i]) + 0.1*(sin(angle[max(i - 1, 1)] - angle[i]) + sin(angle[min(i + 1, N)] - angle[i])))")
}

// Phases claims that a line of unequal oscillators, coupled by sines, forgets how it started.
func Phases(n int) string {
	return line("phases", n, "x in [-1, 1]", "", "forall p. forall q. F G abs(x[1][p] - x[1][q]) <= 0.01",
		"x[i]' = 0.5*size[i]*x[i] + 0.04 + 0.1*(sin(x[max(i - 1, 1)] - x[i]) + sin(x[min(i + 1, N)] - x[i]))")
}

// line gives each part a size between 0.8 and 1.2, with no short period.
func line(name string, n int, initial, inputs, formula string, laws ...string) string {
	var sizes, dynamics []string
	for i := range n {
		sizes = append(sizes, fmt.Sprintf("%.3f", 0.8+float64(i*i%401)/1000))
	}
	for _, law := range laws {
		dynamics = append(dynamics, fmt.Sprintf("      - %q", law+" for i in 1..N"))
	}
	return fmt.Sprintf(`apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: %s-%d
spec:
  constants: ["N = %[2]d", "size = [%s]"]
  system:
    dynamics:
%s
    initial: %q
    inputs: %q
  formula: %s
`, name, n, strings.Join(sizes, "; "), strings.Join(dynamics, "\n"), initial, inputs, formula)
}
