# Generalised noninterference: any secret input goes with any public behaviour, so the one says nothing of the other.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: noninterference
spec:
  system:
    # One equation for each state. The prime means "at the next step".
    # Here a private load warms a shared supply a little.
    dynamics:
      - supply' = 0.6*supply + demand + 0.002*load
      - load' = 0.5*load + private
    # Every other name is an input, which may take any value in this set at each step.
    inputs: 0 <= demand <= 1 && 0 <= private <= 1
    # Where runs start.
    initial: 0 <= supply <= 2 && 0 <= load <= 2
  # x[p] is the value of x on the run p.
  predicates:
    secretsOfP: private[r] == private[p]
    viewOfQ: demand[r] == demand[q] && abs(supply[r] - supply[q]) <= 0.02
  # G means "at every step". The output shows the run r that mixes p and q.
  formula: forall p. forall q. exists r. G (secretsOfP && viewOfQ)
