# truth: fails
# want: Violated
# why: Under u = -3, b tends to -1.5 + a/2 and drives a past 1. The ellipse of starts is thin, and far from the middle of a's bounds.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: off-centre-ellipse
spec:
  system:
    dynamics:
      - a' = -0.004*a^3 + 0.98*a - 0.05*b
      - b' = 0.05*a + 0.9*b + 0.05*u
    inputs: -3 <= u <= 3
    initial: 4*a^2 + b^2 <= 1
  formula: forall p. G (abs(a[p]) <= 1 && a[p] >= -4.5)
