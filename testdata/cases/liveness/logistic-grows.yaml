# truth: holds
# want: Verified
# why: x rises towards 0.6 from any positive start.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: logistic-grows
spec:
  system:
    dynamics:
      - x' = 2.5*x*(1 - x)
    initial: 0.1 <= x <= 0.9
  formula: forall p. forall q. F G abs(x[p] - x[q]) <= 0.01
