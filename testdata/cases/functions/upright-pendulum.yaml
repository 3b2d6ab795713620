# truth: holds
# want: Verified
# why: The feedback outweighs gravity at every angle, and the loop is overdamped.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: upright-pendulum
spec:
  system:
    sampling: Euler(0.02)
    dynamics:
      - dth/dt = om
      - dom/dt = -9.81*sin(th) - 30*(th - pi) - 10*om + w
    inputs: abs(w) <= 1
    initial: abs(th - pi) <= 0.2 && om == 0
  formula: forall p. G abs(th[p] - pi) <= 0.5
