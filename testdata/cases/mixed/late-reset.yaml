# truth: fails
# want: Violated
# why: From 1, with w at 0.1, x passes 5 just before the reset.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: late-reset
spec:
  system:
    dynamics:
      - c' = if c == 19 then 0 else c + 1
      - x' = if c == 19 then 0.1*x else 1.05*x + w
    inputs: abs(w) <= 0.1
    initial: c == 0 && abs(x) <= 1
    domain: c in 0..19
  formula: forall p. G abs(x[p]) <= 5
