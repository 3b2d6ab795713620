# truth: holds
# want: Verified
# why: Only the runs of guarded that stay below 1 are traces, and free can copy them.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: one-side-restricted
spec:
  systems:
    guarded:
      dynamics: ["x' = x + w"]
      inputs: abs(w) <= 1
      initial: x == 0
      domain: abs(x) <= 1
      domainPolicy: Restrict
    free:
      dynamics: ["x' = x + w"]
      inputs: abs(w) <= 1
      initial: x == 0
  formula: forall p in guarded. exists q in free. G (x[q] == x[p] && x[q] <= 1)
