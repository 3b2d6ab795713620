# truth: holds
# want: Verified
# why: Motzkin's form about another centre
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: motzkin-shifted
spec:
  system:
    dynamics:
      - x' = x
      - y' = y
      - z' = z
  formula: "forall p. G ((x[p]-1)^4*y[p]^2 + (x[p]-1)^2*y[p]^4 + (z[p]+2)^6 - 3*(x[p]-1)^2*y[p]^2*(z[p]+2)^2 >= 0)"
