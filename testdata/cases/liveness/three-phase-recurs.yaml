# truth: holds
# want: Verified
# why: The map has order 3: (x, y), (-y, x - y), (y - x, -x). So x >= 2 at
# every third step.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: three-phase-recurs
spec:
  system:
    dynamics:
      - x' = -y
      - y' = x - y
    initial: 2 <= x <= 3 && 0.5 <= y <= 1
  formula: forall p. G F x[p] >= 1
