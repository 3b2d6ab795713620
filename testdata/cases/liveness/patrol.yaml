# truth: holds
# want: Verified
# why: p walks right until 5 and then left until -5, which needs the automaton's state.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: patrol
spec:
  system:
    dynamics:
      - x' = x + w
    inputs: -1 <= w <= 1
    initial: x == 0
  formula: exists p. G F x[p] >= 5 && G F x[p] <= -5
