# truth: holds
# want: Verified
# why: Between 0.5 and 2 the slope of the root is at least 0.35, so a gap shrinks by 3% or more.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: tanks-forget
spec:
  system:
    dynamics:
      - h' = h + 0.1*(f - sqrt(h))
    inputs: f in [0.8, 1.2]
    initial: h in [0.9, 1.1]
  formula: forall p. forall q. G f[p] == f[q] -> F G abs(h[p] - h[q]) <= 0.01
