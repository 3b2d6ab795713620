# truth: holds
# want: Verified
# why: q has another load, and spends some of its input on cancelling the difference, so the output is
# exactly that of p. The premise leaves room for that.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: masked-load
spec:
  system:
    dynamics:
      - y' = 0.9*y + 0.1*k + u
      - k' = k
    inputs: -1 <= u <= 1
    initial: -1 <= y <= 1 && 0 <= k <= 1
  formula: forall p. exists q. (k[p] >= 0.8 && G abs(u[p]) <= 0.9) -> (k[q] <= 0.2 && G y[q] == y[p])
