# truth: holds
# want: Verified
# why: A rotation by 53.13 degrees on a circle of radius at least 2. Each turn has a step within
# 26.6 degrees of either end of the x axis, where |x| > 1.78.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: rotor-passes
spec:
  system:
    dynamics:
      - x' = 0.6*x - 0.8*z
      - z' = 0.8*x + 0.6*z
    initial: 2 <= x <= 3 && 0 <= z <= 1
  formula: forall p. (G F x[p] >= 1) && (G F x[p] <= -1)
