# truth: holds
# want: Verified
# why: The spiral contracts by 0.9 a step, and the noise keeps it within 0.1 of 0.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: spiral-settles
spec:
  system:
    dynamics:
      - x' = 0.54*x - 0.72*y + w
      - y' = 0.72*x + 0.54*y
    inputs: -0.01 <= w <= 0.01
    initial: -3 <= x <= 3 && -3 <= y <= 3
  formula: forall p. F G (abs(x[p]) <= 0.2 && abs(y[p]) <= 0.2)
