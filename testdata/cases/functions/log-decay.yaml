# truth: holds
# want: Verified
# why: log(1 + x) is at least 0, and under x by 0.004 or more from 0.1 on.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: log-decay
spec:
  system:
    dynamics:
      - x' = log(1 + x)
    initial: x in [0, 3]
  formula: forall p. F G x[p] <= 0.1
