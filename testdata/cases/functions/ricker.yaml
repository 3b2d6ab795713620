# truth: holds
# want: Verified
# why: x*exp(1.5*(1 - x)) is at most 1.1, and at least 0.7 on [0.5, 1.2].
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: ricker
spec:
  system:
    dynamics:
      - x' = x*exp(1.5*(1 - x))
    initial: x in [0.5, 1.2]
  formula: forall p. G x[p] in [0.4, 1.3]
