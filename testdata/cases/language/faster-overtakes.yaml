# truth: holds
# want: Verified
# why: The gap closes by at least 0.5 at each step.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: faster-overtakes
spec:
  systems:
    slow:
      dynamics: ["s' = s + v"]
      inputs: v in [0, 1]
      initial: s in [0, 10]
    fast:
      dynamics: ["position' = position + 2 - drag"]
      inputs: drag in [0, 0.5]
      initial: position == 0
  formula: forall p in slow. forall q in fast. F G position[q] > s[p]
