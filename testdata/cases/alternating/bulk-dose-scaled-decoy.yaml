# truth: holds
# want: Verified
# why: A bilinear plant with an unbounded initial set and input. The dynamics are homogeneous in
# (gut, blood, dose) and those sets are cones, so q can be p with these doubled and the same
# clearance.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: bulk-dose-scaled-decoy
spec:
  system:
    dynamics:
      - gut' = 0.6*gut + dose
      - blood' = blood - clr*blood + 0.4*gut
    inputs: dose >= 0 && 0.1 <= clr <= 0.3
    initial: gut >= 0 && blood >= 0
  formula: forall p. exists q. G (clr[q] == clr[p] && blood[q] == 2*blood[p])
