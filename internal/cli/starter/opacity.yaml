# Initial-state opacity: whoever watches the output cannot be sure that a run began in the secret set,
# because some run that did not begin there looks the same.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: opacity
spec:
  constants:
    # How precisely the observer can measure.
    - precision = 0.1
  system:
    # One equation for each state. The prime means "at the next step". Here: a room, and the wall with the sensor on it.
    dynamics:
      - room' = 0.9*room + 1.5 + heat
      - wall' = 0.8*wall + 0.02*room + 2.7
    # Every other name is an input, which may take any value in this set at each step.
    inputs: 0 <= heat <= 1
    # Where runs start.
    initial: 15 <= room <= 25 && 15 <= wall <= 16
  predicates:
    # A predicate about one run is used as secret[p]. One that names runs itself is used bare.
    secret: room >= 24
    looksSame: abs(wall[p] - wall[q]) <= precision
  # G means "at every step". The output shows the run q that answers each p.
  formula: forall p. exists q. secret[p] -> (!secret[q] && G looksSame)
