# truth: holds
# want: Verified
# why: The counters agree. The gap grows from 2 by 1.05 for 19 steps, to 5.06, and then shrinks tenfold.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: gap-between-resets
spec:
  system:
    dynamics:
      - c' = if c == 19 then 0 else c + 1
      - x' = if c == 19 then 0.1*x else 1.05*x + w
    inputs: abs(w) <= 0.1
    initial: c == 0 && abs(x) <= 1
    domain: c in 0..19
  formula: forall p. forall q. G w[p] == w[q] -> G abs(x[p] - x[q]) <= 5.5
