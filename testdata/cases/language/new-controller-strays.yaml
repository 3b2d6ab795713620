# truth: fails
# want: Violated
# why: Under the load 0.5 from 1, the old loop stays at 1 and the new one goes to 0.9.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: new-controller-strays
spec:
  systems:
    old:
      dynamics: ["x' = 0.5*x + w"]
      inputs: abs(w) <= 0.5
      initial: abs(x) <= 1
    new:
      dynamics: ["x' = 0.4*x + w"]
      inputs: abs(w) <= 0.5
      initial: abs(x) <= 1
  formula: forall p in new. forall q in old. (x[p] == x[q] && G w[p] == w[q]) -> G abs(x[p] - x[q]) <= 0.05
