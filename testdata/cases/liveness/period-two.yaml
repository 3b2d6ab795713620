# truth: fails
# want: Violated
# why: The logistic map at 3.2 settles on the cycle 0.513, 0.799.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: period-two
spec:
  system:
    dynamics:
      - x' = 3.2*x*(1 - x)
    initial: 0.2 <= x <= 0.3
  formula: forall p. F G x[p] >= 0.52
