# A linear plant under sampled state feedback: the position and the control stay within their limits.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: state-space
spec:
  # Matrices go by rows. Numbers are exact: 0.1 is one tenth.
  constants:
    - A = [0 1; 0 0]
    - B = [0, 1]
    - K = [2, 3]
  system:
    # The verdict is about the model that steps by this method, at this period.
    sampling: RK4(0.1)
    # Names for what the equations and the formula use.
    definitions:
      - u = -K*x
    # The size of x follows from A. The controller keeps its output for a whole period.
    dynamics:
      - dx/dt = A*x + B*(hold(u) + w)
    # Every other name is an input, which may take any value in this set at each step.
    inputs: w in [-0.1, 0.1]
    # Where runs start.
    initial: norm(x) <= 1
  # x[1][p] is the first entry of x on the run p. G means "at every step".
  formula: forall p. G (abs(x[1][p]) <= 2 && abs(u[p]) <= 6)
