# truth: fails
# want: Violated
# why: The check stops at the first wrong digit, so the time that it takes depends on the PIN.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: pin-early-exit
spec:
  system:
    definitions:
      - digit = mod(floor(pin/(if pc == 0 then 1 else if pc == 1 then 2 else 4)), 2)
    dynamics:
      - pc' = if pc == 3 || key != digit then 3 else pc + 1
      - pin' = pin
    inputs: key in {0, 1}
    initial: pc == 0 && pin in 0..7
  formula: forall p. forall q. (G key[p] == key[q]) -> G pc[p] == pc[q]
  expect: Violated
