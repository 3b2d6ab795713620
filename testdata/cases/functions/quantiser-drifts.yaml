# truth: fails
# want: Violated
# why: Starts either side of 0.5 are read as 0 and 1, and part by 0.3.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: quantiser-drifts
spec:
  system:
    dynamics:
      - x' = 0.9*x - 0.3*floor(x + 0.5)
    initial: x in [-1, 1]
  formula: forall p. forall q. abs(x[p] - x[q]) <= 0.01 -> G abs(x[p] - x[q]) <= 0.2
  expect: Violated
