# truth: holds
# want: Verified
# why: q starts at 0 and steers towards p with the gain that it has to spare.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: catch-up
spec:
  system:
    dynamics:
      - x' = x + w
    inputs: -1 <= w <= 1
    initial: 0 <= x <= 5
  formula: forall p. exists q. x[q] == 0 && ((G abs(w[p]) <= 0.5) -> F G abs(x[p] - x[q]) <= 0.1)
