# truth: holds
# want: Verified
# why: From at most 1, 19 steps lead to at most 5.6, and the reset brings that back under 1.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: periodic-reset
spec:
  system:
    dynamics:
      - c' = if c == 19 then 0 else c + 1
      - x' = if c == 19 then 0.1*x else 1.05*x + w
    inputs: abs(w) <= 0.1
    initial: c == 0 && abs(x) <= 1
  formula: forall p. G abs(x[p]) <= 7
