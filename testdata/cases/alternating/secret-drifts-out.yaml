# truth: fails
# want: Violated
# why: With opposite secrets and the noise at its end, the output of q drifts out of reach.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: secret-drifts-out
spec:
  system:
    dynamics:
      - o' = 0.9*o + 0.1*h + n
    inputs: -1 <= h <= 1 && -1 <= n <= 1
    initial: o == 0
  formula: forall p. forall q. exists r. G (h[r] == h[p] && abs(o[r] - o[q]) <= 0.7)
