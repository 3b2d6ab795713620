# truth: fails
# want: Violated
# why: With b = 1 and w = 1, p gains 0.5*(1 - 0.95^k) on any partner in k steps, which passes 0.4 at step 32.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: leak-after-thirty-steps
spec:
  system:
    dynamics:
      - x' = 0.95*x + 0.05*(b + w)
      - b' = b
    inputs: -1 <= w <= 1
    initial: x == 0 && 0 <= b <= 1
  formula: forall p. exists q. b[p] >= 0.9 -> (b[q] <= 0.5 && G abs(x[p] - x[q]) <= 0.4)
