# truth: holds
# want: Verified
# why: The counters agree, so the gap steps as 0.8 times itself plus at most 0.2, and stays within 1.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: three-counters
spec:
  system:
    dynamics:
      - a' = if a == 5 then 0 else if s == 0 then a + 1 else a
      - b' = if b == 5 then 0 else if s == 1 then b + 1 else b
      - d' = if d == 5 then 0 else if s == 2 then d + 1 else d
      - x' = 0.8*x + 0.1*(a + b - d) + w
    inputs: s in {0,1,2} && abs(w) <= 0.1
    initial: a == 0 && b == 0 && d == 0 && x == 0
    domain: a in 0..5 && b in 0..5 && d in 0..5
  formula: forall p. forall q. G s[p] == s[q] -> G abs(x[p] - x[q]) <= 1.2
