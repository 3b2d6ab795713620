# truth: fails
# want: Violated
# why: Under the load 1 the new loop tends to 2, and the old one never passes 1.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: old-cannot-follow
spec:
  systems:
    old:
      dynamics: ["x' = 0.5*x + w"]
      inputs: abs(w) <= 0.5
      initial: x == 0
    new:
      dynamics: ["x' = 0.5*x + w"]
      inputs: abs(w) <= 1
      initial: x == 0
  formula: forall p in new. exists q in old. G abs(x[p] - x[q]) <= 0.25
