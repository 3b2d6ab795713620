# truth: holds
# want: Verified
# why: The first two stages of the longer chain do not read the third.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: longer-chain
spec:
  systems:
    two:
      dynamics: ["x' = [0.5, 0; 0.5, 0.5]*x + [w, 0]"]
      inputs: abs(w) <= 1
      initial: x in [-1, 1]^2
    three:
      dynamics: ["x' = [0.5, 0, 0; 0.5, 0.5, 0; 0, 1, 0.5]*x + [w, 0, d]"]
      inputs: abs(w) <= 1 && d in [1, 2]
      initial: x[1] in [-1, 1] && x[2] in [-1, 1] && x[3] in [4, 5]
  formula: forall p in two. exists q in three. G x[2][p] == x[2][q]
