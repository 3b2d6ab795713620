# truth: holds
# want: Verified
# why: mod gives a value in [0, 2*pi).
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: angle-wraps
spec:
  system:
    dynamics:
      - a' = mod(a + w, 2*pi)
    inputs: abs(w) <= 1
    initial: a == 0
  formula: forall p. G a[p] in [0, 6.3]
