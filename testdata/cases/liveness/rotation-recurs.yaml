# truth: holds
# want: Verified
# why: Each step turns by 53 degrees and keeps the radius, which is at least 1.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: rotation-recurs
spec:
  system:
    dynamics:
      - x' = 0.6*x - 0.8*y
      - y' = 0.8*x + 0.6*y
    initial: 1 <= x <= 2 && y == 0
  formula: forall p. G F x[p] > 0
