# truth: holds
# want: Verified
# why: Start q one above p, and give it the input of p.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: same-slope-elsewhere
spec:
  system:
    dynamics: ["x' = x + u"]
    inputs: -1 <= u <= 1
  formula: forall p. exists q. x[q] > x[p] && G (x'[q] - x[q] == x'[p] - x[p])
