# truth: holds
# want: Verified
# why: q copies p but for the secret, which nothing reads.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: copy-through-a-sine
spec:
  system:
    dynamics:
      - x' = 0.5*x + sin(x*u)
      - s' = s
    inputs: abs(u) <= 1
    initial: s in {0, 1} && abs(x) <= 1
  formula: forall p. exists q. s[q] != s[p] && G x[p] == x[q]
