# truth: holds
# want: Verified
# why: With e = x[q] - x[p], first in [0, 2], take d[q] = 0 and u[q] = u[p] + d[p] - 0.7*e, at most
# 2.9 in size under the premise (clip it otherwise). Then e halves, and is at most 0.25 from step 3
# on.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: unstable-shadow
spec:
  system:
    dynamics:
      - x' = 1.2*x + u + d
    inputs: -3 <= u <= 3 && -0.5 <= d <= 0.5
    initial: -1 <= x <= 1
  formula: forall p. exists q. (G abs(u[p]) <= 1) -> (x[q] == 1 && (G d[q] == 0) && X X X G abs(x[p] - x[q]) <= 0.3)
