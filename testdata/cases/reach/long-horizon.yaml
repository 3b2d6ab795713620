# truth: holds
# want: Verified
# why: The sum grows without end, and stays under 8 for a thousand steps. So long a bound has too many pairs of edges for barriers.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: long-horizon
spec:
  system:
    dynamics: ["x' = x + 1/n", "n' = n + 1"]
    initial: x == 0 && n == 1
  formula: forall p. G[0,1000] x[p] <= 8
