# truth: holds
# want: Verified
# why: A cubic spring with damping. A quadratic barrier bounds it.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: damped-oscillator
spec:
  system:
    dynamics:
      - x' = x + 0.1*v
      - v' = 0.9*v - 0.1*x - 0.02*x^3 + w
    inputs: -0.01 <= w <= 0.01
    initial: x^2 + v^2 <= 0.25
  formula: forall p. G abs(x[p]) <= 1.5
