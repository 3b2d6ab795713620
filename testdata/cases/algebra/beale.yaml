# truth: holds
# want: Verified
# why: Beale's function is a sum of three squares
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: beale
spec:
  system:
    dynamics:
      - x' = x
      - y' = y
  formula: "forall p. G ((1.5 - x[p] + x[p]*y[p])^2 + (2.25 - x[p] + x[p]*y[p]^2)^2 + (2.625 - x[p] + x[p]*y[p]^3)^2 >= -0.001)"
