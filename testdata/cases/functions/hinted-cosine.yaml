# truth: holds
# want: Verified
# why: The cosine keeps [0, 1]. The hint has a function that the system has not.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: hinted-cosine
spec:
  system:
    dynamics:
      - x' = cos(x)
    initial: x in [0, 1]
  hints:
    invariants:
      - exp(x[p]) <= 3
  formula: forall p. G x[p] <= 1.5
