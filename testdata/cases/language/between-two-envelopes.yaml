# truth: holds
# want: Verified
# why: The plant stays in [1, 3], the low envelope in [0, 1] and the high one in [3, 4].
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: between-two-envelopes
spec:
  systems:
    low:
      dynamics: ["z' = z/2"]
      initial: z == 1
      domain: z in [0, 1]
    plant:
      dynamics: ["x' = x/2 + w"]
      inputs: w in [0.5, 1.5]
      initial: x == 2
      domain: x in [1, 3]
    high:
      dynamics: ["x' = 7 - x"]
      initial: x == 4
      domain: x in [3, 4]
  predicates:
    between: z[l] <= x[p] <= x[h]
  formula: forall l in low. forall p in plant. forall h in high. G between
