# truth: fails
# want: Violated
# why: Only starts near 0.25 and 0.5 reach the thin window, from which x jumps to 5.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: thin-trap
spec:
  system:
    dynamics:
      - x' = if 0.99999 <= x <= 1.00001 then 5 else if x > 1.5 then 0 else 2*x
    initial: 0.13 <= x <= 0.7
  formula: forall p. G x[p] <= 4
