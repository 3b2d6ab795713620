# truth: holds
# want: Verified
# why: The gap e follows e + 0.01 - 0.4*sin(e), which keeps [-1, 1] and tends to 0.025.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: kuramoto-pair
spec:
  system:
    dynamics:
      - a' = a + 0.11 + 0.2*sin(b - a)
      - b' = b + 0.1 + 0.2*sin(a - b)
    initial: abs(a - b) <= 1
  formula: forall p. F G abs(a[p] - b[p]) <= 0.1
