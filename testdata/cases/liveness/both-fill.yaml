# truth: holds
# want: Verified
# why: A tank that starts below the mark fills just if its rate is above 0, however fast it is pumped.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: both-fill
spec:
  system:
    dynamics:
      - slow' = slow + rate
      - fast' = fast + 3*rate
      - rate' = rate
  formula: forall p. forall q. (slow[p] == fast[q] && rate[p] == rate[q]) -> (F slow[p] >= 5 <-> F fast[q] >= 5)
