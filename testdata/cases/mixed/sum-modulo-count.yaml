# truth: holds
# want: Verified
# why: x is reset every 50 steps, and gains at most 1 in each of the other 49.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: sum-modulo-count
spec:
  system:
    dynamics:
      - c' = mod(c + 1, 50)
      - x' = if c == 0 then 0 else x + w
    inputs: 0 <= w <= 1
    initial: c == 0 && x == 0
  formula: forall p. G x[p] <= 49
