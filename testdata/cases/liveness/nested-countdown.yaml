# truth: holds
# want: Verified
# why: j counts down, and each time that it runs out i falls and j is filled again.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: nested-countdown
spec:
  system:
    dynamics:
      - i' = if j <= 0 then i - 1 else i
      - j' = if j <= 0 then w else j - 1
    inputs: 0 <= w <= 7
    initial: 0 <= i <= 9 && 0 <= j <= 7
  formula: forall p. F i[p] <= 0
