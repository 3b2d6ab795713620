# truth: fails
# want: Violated
# why: At this rate the peak of the map is 2.46, and runs come near it.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: ricker-chaos
spec:
  system:
    dynamics:
      - x' = x*exp(3*(1 - x))
    initial: x in [0.9, 0.95]
  formula: forall p. G x[p] <= 2.45
  expect: Violated
