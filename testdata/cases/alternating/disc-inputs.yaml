# truth: holds
# want: Verified
# why: The input set is a disc. q is the mirror image of p.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: disc-inputs
spec:
  system:
    dynamics:
      - x' = 0.9*x - 0.2*y + u
      - y' = 0.2*x + 0.9*y + w
    inputs: u^2 + w^2 <= 1
    initial: x^2 + y^2 <= 4
  formula: forall p. exists q. G (x[p] + x[q] == 0)
