# truth: holds
# want: Verified
# why: With the same load, the gap is at most 0.5 times what it was, plus 0.05. So it stays within 0.1.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: sine-in-both
spec:
  systems:
    old:
      definitions: ["pull(z) = 0.5*sin(z)"]
      dynamics: ["x' = pull(x) + w"]
      inputs: abs(w) <= 0.5
      initial: abs(x) <= 1
    new:
      definitions: ["pull(z) = 0.5*sin(z) + 0.05*cos(z)"]
      dynamics: ["x' = pull(x) + w"]
      inputs: abs(w) <= 0.5
      initial: abs(x) <= 1
  formula: forall p in new. exists q in old. G (w[p] == w[q] && abs(x[p] - x[q]) <= 0.2)
