# truth: fails
# want: Violated
# why: From 1.001 the drift exceeds what the input can take back, so x grows for ever.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: weak-brake
spec:
  system:
    dynamics:
      - x' = 1.5*x + u
    inputs: -0.5 <= u <= 0.5
    initial: 1.001 <= x <= 2
  formula: exists p. G abs(x[p]) <= 10
