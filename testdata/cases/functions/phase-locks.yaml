# truth: holds
# want: Verified
# why: The gap e follows e - 0.4*sin(e), which shrinks it within 1.5.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: phase-locks
spec:
  system:
    dynamics:
      - a' = a + 0.1
  formula: forall p. forall q. abs(a[p] - a[q]) <= 1 -> G sin(a[p] - a[q])^2 <= 0.75
