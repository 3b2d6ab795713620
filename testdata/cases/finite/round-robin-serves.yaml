# truth: holds
# want: Verified
# why: The turn comes to each client every third step, and ends its wait.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: round-robin-serves
spec:
  system:
    dynamics:
      - turn' = mod(turn + 1, 3)
      - wait[i]' = if turn == i - 1 then 0 else max(wait[i], ask[i]) for i in 1..3
    inputs: ask in {0, 1}
    initial: turn == 0 && wait == 0
  formula: forall p. all(G (wait[i][p] == 1 -> F[0,2] wait[i][p] == 0) for i in 1..3)
