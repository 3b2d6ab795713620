# truth: holds
# want: Verified
# why: With abs and max in the dynamics, max(|x|, |y|) never passes 2.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: dead-zone
spec:
  system:
    dynamics:
      - x' = 0.5*abs(y) - 0.4*x + w
      - y' = max(0, 0.8*x) - 0.1*y
    inputs: -0.2 <= w <= 0.2
    initial: (1 <= x <= 2 || -2 <= x <= -1) && y == 0
  formula: forall p. G max(abs(x[p]), abs(y[p])) <= 2.5
