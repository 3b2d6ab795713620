# truth: holds
# want: Verified
# why: q reads the input of p, and takes its sine.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: follow-the-sine
spec:
  system:
    dynamics:
      - x' = u
    inputs: abs(u) <= 1
    initial: x == 0
  formula: forall p. exists q. G u[q] == sin(u[p])
