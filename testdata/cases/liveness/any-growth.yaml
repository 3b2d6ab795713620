# truth: holds
# want: Verified
# why: The growth g is above 0 and never shrinks, so x gains at least half its first value at each step.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: any-growth
spec:
  system:
    dynamics:
      - x' = x + g*(1 + w)
      - g' = 1.5*g
    inputs: -0.5 <= w <= 1
    initial: g > 0
  formula: forall p. F x[p] >= 7
