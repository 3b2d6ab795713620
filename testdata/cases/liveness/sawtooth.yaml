# truth: holds
# want: Verified
# why: x climbs by at least 0.5 a step until it passes 10, and then drops to 0.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: sawtooth
spec:
  system:
    dynamics:
      - x' = if x >= 10 then 0 else x + w
    inputs: 0.5 <= w <= 1
    initial: 0 <= x <= 3
  formula: forall p. G F x[p] >= 10 && G (x[p] >= 5 -> F x[p] <= 1)
