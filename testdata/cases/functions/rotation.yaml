# truth: holds
# want: Verified
# why: A rotation keeps the norm, and the factor shrinks it.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: rotation
spec:
  constants:
    - R = [[cos(0.3), -sin(0.3)], [sin(0.3), cos(0.3)]]
  system:
    dynamics:
      - x' = 0.99*R*x
    initial: norm(x) <= 1
  formula: forall p. G norm(x[p]) <= 1.01
