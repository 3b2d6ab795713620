# truth: holds
# want: Verified
# why: A lamp that flashes once and then stays dark lets the third run copy the second in the end.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: lamp-two-alternations
spec:
  system:
    dynamics:
      - lamp' = switch
    inputs: switch*(switch - 1) == 0
    initial: lamp == 0
  formula: exists p. forall q. exists r. (F lamp[p] == 1) && F G lamp[r] == lamp[q] + lamp[p]
