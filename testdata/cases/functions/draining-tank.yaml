# truth: holds
# want: Verified
# why: The level falls above 1.44 and rises below 0.64, by less than its distance from there.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: draining-tank
spec:
  system:
    dynamics:
      - h' = h + 0.1*(f - sqrt(h))
    inputs: f in [0.8, 1.2]
    initial: h in [0.9, 1.1]
  formula: forall p. G h[p] in [0.5, 2]
