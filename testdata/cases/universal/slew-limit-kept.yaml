# truth: holds
# want: Verified
# why: abs(x) stays within 2, so a step of 0.1*(u - x) is at most 0.4.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: slew-limit-kept
spec:
  system:
    dynamics: ["x' = x + 0.1*(u - x)"]
    inputs: -2 <= u <= 2
    initial: x == 0
  predicates:
    gentle: abs(x' - x) <= 0.45
  formula: forall p. G gentle[p]
