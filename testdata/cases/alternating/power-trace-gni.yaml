# truth: fails
# want: Violated
# why: p takes weight = 2, and q takes weight = 0 and jitter = -1. With p's weight, r gains at least
# 1 on q before decay, so the gap is at least 1, 1.5, 1.75.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: power-trace-gni
spec:
  system:
    dynamics:
      - mA' = 0.5*mA + 6 + 0.25*weight^2 + jitter
    inputs: 0 <= weight <= 2 && -1 <= jitter <= 1
    initial: mA == 12
  formula: forall p. forall q. exists r. G (weight[r] == weight[p] && abs(mA[r] - mA[q]) <= 1.6)
