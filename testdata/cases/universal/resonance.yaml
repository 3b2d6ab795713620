# truth: fails
# want: Violated
# why: Inputs that switch with the oscillation drive x to 6.41, and constant ones only to 1.9.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: resonance
spec:
  system:
    dynamics:
      - x' = 0.54*x - 0.72*y + w
      - y' = 0.72*x + 0.54*y
    inputs: -1 <= w <= 1
    initial: x == 0 && y == 0
  formula: forall p. G x[p] <= 6.4
