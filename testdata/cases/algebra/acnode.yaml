# truth: holds
# want: Verified
# why: the curve is the origin and a branch from x = 1 on
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: acnode
spec:
  system:
    dynamics:
      - x' = x
      - y' = y
    initial: "y^2 == x^2*(x-1)"
  formula: "forall p. G (x[p] == 0 || x[p] >= 1)"
