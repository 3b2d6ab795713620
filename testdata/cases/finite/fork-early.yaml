# truth: holds
# want: Verified
# why: The early fork takes the branch that the late one will take a step later.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: fork-early
spec:
  systems:
    late:
      dynamics: ["s' = if s == 0 then 1 else if s == 1 then 2 + pick else 0"]
      inputs: pick in {0, 1}
      initial: s == 0
    early:
      dynamics: ["s' = if s == 0 then 4 + pick else if s >= 4 then s - 2 else 0"]
      inputs: pick in {0, 1}
      initial: s == 0
  formula: forall p in late. exists q in early. G (s[p] == 3 <-> s[q] == 3)
