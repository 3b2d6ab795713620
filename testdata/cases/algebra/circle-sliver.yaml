# truth: fails
# want: Violated
# why: an arc about the diagonal, a few millionths long, is above the bound
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: circle-sliver
spec:
  system:
    dynamics:
      - x' = x
      - y' = y
    initial: "x^2 + y^2 == 1"
  formula: "forall p. G (x[p] + y[p] < 1.414213562372)"
