# truth: holds
# want: Verified
# why: the most is the root of 2
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: circle-hairline
spec:
  system:
    dynamics:
      - x' = x
      - y' = y
    initial: "x^2 + y^2 == 1"
  formula: "forall p. G (x[p] + y[p] < 1.41421356237310)"
