# Robustness: two runs that start close, and meet the same disturbance, stay close.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: robustness
spec:
  # Numbers are exact: 0.1 is one tenth.
  constants:
    - dt = 0.1
  system:
    # One equation for each state. The prime means "at the next step". Here: two tanks in a row.
    dynamics:
      - upper' = upper + dt*(inflow - 0.5*upper)
      - lower' = lower + dt*(0.5*upper - 0.4*lower)
    # Every other name is an input, which may take any value in this set at each step.
    inputs: 0 <= inflow <= 1
    # Where runs start.
    initial: 0 <= upper <= 2 && 0 <= lower <= 2
  # x[p] is the value of x on the run p.
  predicates:
    near: abs(upper[p] - upper[q]) <= 0.1 && abs(lower[p] - lower[q]) <= 0.1
    sameFlow: inflow[p] == inflow[q]
    close: abs(lower[p] - lower[q]) <= 0.15
  # G means "at every step". A condition without it is about the first step.
  formula: forall p. forall q. (near && G sameFlow) -> G close
