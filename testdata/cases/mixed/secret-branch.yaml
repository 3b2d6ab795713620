# truth: holds
# want: Verified
# why: Both branches take two steps and leave t == l, so the output never reads h.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: secret-branch
spec:
  system:
    dynamics:
      - pc' = if pc == 0 then 1 else if pc == 1 then (if h > 0 then 2 else 4) else if pc == 2 then 3 else if pc == 3 then 6 else if pc == 4 then 5 else if pc == 5 then 6 else if pc == 6 then 7 else 0
      - h' = if pc == 0 then n else h
      - t' = if pc == 2 then l + h else if pc == 3 then t - h else if pc == 4 then 2*l else if pc == 5 then t - l else t
      - l' = if pc == 7 then i else l
      - o' = if pc == 6 then o + t else o
    inputs: n in Real && i in Real
    initial: pc == 0 && o == 0
    domain: pc in 0..7
  formula: forall p. forall q. (l[p] == l[q] && G i[p] == i[q]) -> G o[p] == o[q]
