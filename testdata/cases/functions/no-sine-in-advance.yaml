# truth: fails
# want: Violated
# why: q is chosen first, and p can then take another input.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: no-sine-in-advance
spec:
  system:
    dynamics:
      - x' = u
    inputs: abs(u) <= 1
    initial: x == 0
  formula: exists q. forall p. G u[q] == sin(u[p])
  expect: Violated
