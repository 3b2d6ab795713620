# truth: fails
# want: Violated
# why: Pushing in step with the swing, p outgrows any partner with a weaker input.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: weak-copy-loses-the-swing
spec:
  systems:
    strong:
      dynamics:
        - x' = 0.8*x - 0.55*y + u
        - y' = 0.55*x + 0.8*y
      inputs: -1 <= u <= 1
      initial: x == 0 && y == 0
    weak:
      dynamics:
        - x' = 0.8*x - 0.55*y + u
        - y' = 0.55*x + 0.8*y
      inputs: -0.8 <= u <= 0.8
      initial: x == 0 && y == 0
  formula: forall p in strong. exists q in weak. G abs(x[p] - x[q]) <= 1
