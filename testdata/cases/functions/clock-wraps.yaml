# truth: holds
# want: Verified
# why: It counts 0 to 4 over and over.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: clock-wraps
spec:
  system:
    dynamics:
      - c' = mod(c + 1, 5)
    initial: c == 0
  formula: forall p. G F c[p] == 0
