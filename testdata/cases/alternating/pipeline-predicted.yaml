# truth: holds
# want: Verified
# why: The look-ahead is only apparent. b[p] two steps on is 0.25*a[p] +
# 0.5*w[p], which is known now. |a| <= 2, so q may take that value as its input.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: pipeline-predicted
spec:
  system:
    dynamics:
      - a' = 0.5*a + w
      - b' = 0.5*a
    inputs: -1 <= w <= 1
    initial: -2 <= a <= 2 && b == 0
  formula: forall p. exists q. G (w[q] > 0 <-> X X b[p] > 0)
