# truth: fails
# want: Violated
# why: Under full steering for ever it drives a circle of radius 1.27, so y passes 2.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: unicycle-turns
spec:
  system:
    dynamics:
      - x' = x + 0.1*cos(a)
      - y' = y + 0.1*sin(a)
      - a' = a + 0.1*u
    inputs: u in {-pi/4, 0, pi/4}
    initial: x == 0 && y == 0 && a == 0
  formula: forall p. G y[p] <= 2
  expect: Violated
