# A damped pendulum in a light wind: let go within 45 degrees, it never swings past 60.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: pendulum
spec:
  system:
    # The verdict is about the model that steps by this method, at this period.
    sampling: Euler(0.05)
    # sin and pi are the real function and number, not approximations.
    dynamics:
      - dth/dt = om
      - dom/dt = -9.81*sin(th) - 2*om + w
    # Every other name is an input, which may take any value in this set at each step.
    inputs: w in [-0.1, 0.1]
    # Where runs start.
    initial: abs(th) <= pi/4 && om == 0
  # th[p] is the angle on the run p. G means "at every step".
  formula: forall p. G abs(th[p]) <= pi/3
