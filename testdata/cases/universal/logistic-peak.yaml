# truth: fails
# want: Violated
# why: Only starts within 0.0003 of 0.5 pass 0.9499997 at the next step.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: logistic-peak
spec:
  system:
    dynamics:
      - x' = 3.8*x*(1 - x)
    initial: 0.4 <= x <= 0.73
  formula: forall p. G x[p] < 0.9499997
