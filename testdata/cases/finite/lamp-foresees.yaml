# truth: holds
# want: Verified
# why: The second run is chosen with all of the first known, so it can announce whether that one flashes for ever.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: lamp-foresees
spec:
  system:
    dynamics:
      - lamp' = switch
    inputs: switch*(switch - 1) == 0
    initial: lamp == 0
  formula: forall p. exists q. X G (lamp[q] == 1 <-> G F lamp[p] == 1)
