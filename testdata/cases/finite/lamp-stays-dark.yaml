# truth: fails
# want: Violated
# why: Where the first lamp stays dark, so must the second. Every finite prefix has a partner, so subsets of states would prove it.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: lamp-stays-dark
spec:
  system:
    dynamics:
      - lamp' = switch
    inputs: switch*(switch - 1) == 0
    initial: lamp == 0
  formula: forall p. exists q. (G lamp[q] <= lamp[p]) && F lamp[q] == 1
  expect: Violated
