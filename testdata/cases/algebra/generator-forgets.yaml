# truth: holds
# want: Verified
# why: A generator on a stiff grid forgets its first angle. The rank is a norm of the gap, under the slopes of the sine, with pi in the law.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: generator-forgets
spec:
  system:
    sampling: Euler(0.01)
    dynamics:
      - dangle/dt = slip
      - dslip/dt = pi*50/8*(power - 2*sin(angle) - 0.15*slip)
    inputs: power in [0.5, 0.6]
    initial: angle in [0.15, 0.45] && slip == 0
  formula: forall p. forall q. G power[p] == power[q] -> F G abs(angle[p] - angle[q]) <= 0.01
