# Controller synthesis: from every start, and under every disturbance, some control keeps the plant safe.
# The witness in the output is the controller.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: controller-synthesis
spec:
  constants:
    - dt = 0.1
  system:
    # One equation for each state. The prime means "at the next step". Here: a cart in the wind.
    dynamics:
      - x' = x + dt*v
      - v' = v + dt*(force + wind)
    # Every other name is an input, which may take any value in this set at each step.
    inputs: -2 <= force <= 2 && -0.1 <= wind <= 0.1
    # Where runs start.
    initial: -0.3 <= x <= 0.3 && -0.2 <= v <= 0.2
  predicates:
    # The run p only chooses the start and the wind. The run q takes those over, and chooses its own force.
    sameStart: x[q] == x[p] && v[q] == v[p]
    sameWind: wind[q] == wind[p]
    safe: abs(x) <= 1 && abs(v) <= 1
  # G means "at every step". A condition without it is about the first step.
  formula: forall p. exists q. sameStart && G (sameWind && safe[q])
