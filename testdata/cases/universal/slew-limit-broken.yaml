# truth: fails
# want: Violated
# why: Hold u at 2 until x is above 1.5, and then take u = -2: the step is more than 0.35.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: slew-limit-broken
spec:
  system:
    dynamics: ["x' = x + 0.1*(u - x)"]
    inputs: -2 <= u <= 2
    initial: x == 0
  formula: forall p. G (x[p] - x'[p] <= 0.35)
