# truth: fails
# want: Violated
# why: The map tends to the fixed point 0.739 of the cosine, and stays away from 0.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: sine-for-ever
spec:
  system:
    dynamics:
      - x' = cos(x)
    initial: x in [0, 1]
  formula: forall p. G F x[p] <= 0.1
  expect: Violated
