# truth: holds
# want: Verified
# why: the only start is the equilibrium (1, 2)
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: zero-squares-start
spec:
  system:
    dynamics:
      - x' = 0.5*x + 0.25*y
      - y' = x*y
    initial: "(x-1)^2 + 3*(y-2)^2 == 0"
  formula: "forall p. G (x[p] == 1)"
