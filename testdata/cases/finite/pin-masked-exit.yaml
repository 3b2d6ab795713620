# truth: holds
# want: Verified
# why: Another PIN stops at the same steps if the keys are changed where the digits differ.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: pin-masked-exit
spec:
  system:
    definitions:
      - digit = mod(floor(pin/(if pc == 0 then 1 else if pc == 1 then 2 else 4)), 2)
    dynamics:
      - pc' = if pc == 3 || key != digit then 3 else pc + 1
      - pin' = pin
    inputs: key in {0, 1}
    initial: pc == 0 && pin in 0..7
  formula: forall p. forall q. exists r. pin[r] == pin[q] && G pc[r] == pc[p]
