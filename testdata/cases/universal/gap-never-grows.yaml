# truth: holds
# want: Verified
# why: With the same input, each step multiplies the gap by 0.9.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: gap-never-grows
spec:
  system:
    dynamics: ["x' = 0.9*x + u"]
    inputs: -1 <= u <= 1
    initial: 0 <= x <= 1
  formula: forall p. forall q. G (u[p] == u[q] -> abs(x'[p] - x'[q]) <= abs(x[p] - x[q]))
