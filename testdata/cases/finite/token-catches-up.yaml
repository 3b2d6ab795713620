# truth: holds
# want: Verified
# why: The second token waits until the first comes by, and then moves with it.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: token-catches-up
spec:
  system:
    dynamics:
      - token' = if go == 1 then mod(token + 1, 5) else token
    inputs: go in {0, 1}
    initial: token in 0..4
    domain: token in 0..4
  formula: forall p. exists q. token[q] == 0 && ((G F go[p] == 1) -> F G token[q] == token[p])
