# truth: fails
# want: Violated
# why: a unit disc lies at (50000, -70000)
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: far-window
spec:
  system:
    dynamics:
      - x' = x
      - y' = y
  formula: "forall p. G ((x[p]-50000)^2 + (y[p]+70000)^2 >= 1)"
