# truth: holds
# want: Verified
# why: q swaps the two queues and their arrivals. The sets are symmetric and the gauge depends only
# on qa + qb, so it is the same on both, and qa[q] < qb[q] at the start.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: backend-anonymity
spec:
  system:
    dynamics:
      - qa' = max(0, qa + ra - 3)
      - qb' = max(0, qb + rb - 3)
      - gauge' = 0.9*gauge + 0.1*(qa + qb)
    inputs: ra >= 0 && rb >= 0 && ra + rb <= 5
    initial: 0 <= qa <= 20 && 0 <= qb <= 20 && gauge == 0
  predicates:
    busierA: qa > qb
  formula: forall p. exists q. busierA[p] -> (!busierA[q] && G gauge[p] == gauge[q])
