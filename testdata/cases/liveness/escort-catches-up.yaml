# truth: holds
# want: Verified
# why: q starts at km = 0 with boost = 1 and takes thr[q] = clamp((km[p] + thr[p] - km[q])/2, -1,
# 1). The gap shrinks by at least 1 a step until it is 0, and it stays 0.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: escort-catches-up
spec:
  system:
    dynamics:
      - km' = km + (1 + boost)*thr
      - boost' = boost
    inputs: -1 <= thr <= 1
    initial: 0 <= km <= 30 && (boost == 0 || boost == 1)
  formula: forall p. exists q. boost[p] == 0 -> (km[q] == 0 && F G abs(km[p] - km[q]) <= 0.1)
