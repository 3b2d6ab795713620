package networks

import "fmt"

// IndexedRing is Ring, written with one equation.
func IndexedRing(n int) string {
	return indexed("indexed-ring", n, "", "forall p. forall q. norm(x[p] - x[q]) <= 1 -> G abs(x[1][p] - x[1][q]) <= 1.2")
}

// Forgetting claims that a room of the ring forgets how all of them started.
func Forgetting(n int) string {
	return indexed("forgetting", n, "", "forall p. forall q. F G abs(x[1][p] - x[1][q]) <= 0.1")
}

// Opacity claims that rough thermometers in all the rooms cannot show that the first started cold.
func Opacity(n int) string {
	return indexed("opacity", n, "x in [21, 23]", "forall p. exists q. x[1][p] <= 21.3 -> (x[1][q] > 21.3 && G abs(x[p] - x[q]) <= 0.5)")
}

func indexed(name string, n int, initial, formula string) string {
	return fmt.Sprintf(`apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: %s-%d
spec:
  constants: [N = %[2]d]
  system:
    dynamics:
      - >-
        x[i]' = x[i] + 0.04*(15 - x[i]) + 0.018*(55 - x[i])*(0.5357 - 0.0024*x[i])
        + 0.05*(x[mod(i - 2, N) + 1] + x[mod(i, N) + 1] - 2*x[i]) for i in 1..N
    domain: x in [20, 35]
    initial: %[3]q
  formula: %[4]s
`, name, n, initial, formula)
}
