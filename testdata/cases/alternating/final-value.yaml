# truth: holds
# want: Verified
# why: q starts at the value at which p will stop.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: final-value
spec:
  system:
    dynamics:
      - x' = if t < 5 then x + w else x
      - t' = min(t + 1, 5)
      - guess' = guess
    inputs: -1 <= w <= 1
    initial: x == 0 && t == 0
  formula: forall p. exists q. G (t[p] >= 5 -> guess[q] == x[p])
