# truth: fails
# want: Violated
# why: the product is 1/16 where each is 1/2
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: unit-quaternion
spec:
  system:
    dynamics:
      - x' = x
      - y' = y
      - z' = z
      - w' = w
    initial: "x^2 + y^2 + z^2 + w^2 == 1"
  formula: "forall p. G (x[p]*y[p]*z[p]*w[p] <= 0.05)"
