# truth: holds
# want: Verified
# why: The three shares stay at least 0 and keep their sum, 1.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: epidemic
spec:
  system:
    dynamics:
      - s' = s - 0.3*s*i
      - i' = i + 0.3*s*i - 0.1*i
      - r' = r + 0.1*i
    initial: s >= 0 && i >= 0 && r == 0 && s + i == 1
  formula: forall p. G (r[p] <= 1 && i[p] >= 0)
