# truth: holds
# want: Verified
# why: q starts at 0.5 with the same mode, and copies the inputs, so the gap of at most 0.5 halves.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: opaque-modes
spec:
  system:
    dynamics:
      - c' = if c == 24 then 0 else c + 1
      - m' = if c == 24 then r else m
      - x' = 0.5*x + m + u
    inputs: r in 0..3 && abs(u) <= 1
    initial: c == 0 && m in 0..3 && abs(x) <= 1
    domain: c in 0..24 && m in 0..3
  formula: forall p. exists q. x[p] > 0.5 -> (x[q] <= 0.5 && G (m[p] == m[q] && abs(x[p] - x[q]) <= 0.6))
