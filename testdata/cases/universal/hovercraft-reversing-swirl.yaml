# truth: holds
# want: Verified
# why: A mode switch, a disc of inputs and no margin. Either mode is 0.9 times a rotation, and the
# gust has length at most 0.2, so a radius of at most 2 goes to at most 1.8 + 0.2.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: hovercraft-reversing-swirl
spec:
  system:
    dynamics:
      - x' = if x >= 0 then 0.54*x - 0.72*z + gx else 0.72*x + 0.54*z + gx
      - z' = if x >= 0 then 0.72*x + 0.54*z + gz else -0.54*x + 0.72*z + gz
    inputs: gx^2 + gz^2 <= 0.04
    initial: -1 <= x <= 1 && -1 <= z <= 1
  formula: forall p. G x[p]^2 + z[p]^2 <= 4
