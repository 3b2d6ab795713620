# truth: holds
# want: Verified
# why: it turns on a radius of 1, so from each start it can pass the disc and come back to the axis.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: unicycle-rounds-obstacle
spec:
  system:
    dynamics:
    - x' = x + 0.3*cos(a)
    - y' = y + 0.3*sin(a)
    - a' = a + 0.3*w
    inputs: w in [-1, 1]
    initial: x in [0, 0.5] && y in [-0.5, 0.5] && a == 0
  predicates:
    clear: (x - 5)^2 + y^2 >= 4 && abs(y) <= 4
    goal: x in [9, 10] && abs(y) <= 0.5
  formula: forall p. exists q. x[q] == x[p] && y[q] == y[p] && (clear[q] U goal[q])
