# Observational determinism: runs that agree on what is public keep agreeing on it, whatever the secrets are.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: observational-determinism
spec:
  system:
    # One equation for each state. The prime means "at the next step".
    # Here the secret may depend on what is shown. Add it to the first equation to see a leak found.
    dynamics:
      - shown' = 0.5*shown + request
      - secret' = 0.9*secret + 0.1*shown + key
    # Every other name is an input, which may take any value in this set at each step.
    inputs: -1 <= request <= 1 && -1 <= key <= 1
    # Where runs start.
    initial: -1 <= shown <= 1 && -5 <= secret <= 5
  # x[p] is the value of x on the run p.
  predicates:
    sameRequest: request[p] == request[q]
    sameView: shown[p] == shown[q]
  # G means "at every step". A condition without it is about the first step.
  formula: forall p. forall q. (sameView && G sameRequest) -> G sameView
