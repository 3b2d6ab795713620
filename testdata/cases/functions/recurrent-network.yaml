# truth: holds
# want: Verified
# why: Each row of W sums to at most 0.8 in size, and the slope of tanh is at most 1.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: recurrent-network
spec:
  constants:
    - W = [[0.5, -0.3, 0], [0.2, 0.4, 0.2], [0, -0.6, 0.1]]
  system:
    dynamics:
      - x' = tanh(W*x + w)
    inputs: abs(w) <= 1
  formula: forall p. forall q. (abs(x[p] - x[q]) <= 0.1 && G w[p] == w[q]) -> G abs(x[p] - x[q]) <= 0.1
