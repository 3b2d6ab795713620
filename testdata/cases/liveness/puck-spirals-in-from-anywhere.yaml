# truth: holds
# want: Verified
# why: Every state is initial and the input set is an ellipse. The step is 0.85 times the rotation
# (8/17, 15/17) plus a kick of length at most 0.15, so the radius r obeys r' <= 0.85*r + 0.15 and
# ends below 1.2 for good.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: puck-spirals-in-from-anywhere
spec:
  system:
    dynamics:
      - x' = 0.4*x - 0.75*z + kx
      - z' = 0.75*x + 0.4*z + kz
    inputs: kx^2 + 9*kz^2 <= 0.0225
  formula: forall p. F G x[p]^2 + z[p]^2 <= 1.44
