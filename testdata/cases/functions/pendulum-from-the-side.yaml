# truth: fails
# want: Violated
# why: From the horizontal it passes the bottom at over 2.5 radians a second.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: pendulum-from-the-side
spec:
  system:
    sampling: RK4(0.05)
    dynamics:
      - dth/dt = om
      - dom/dt = -9.81*sin(th) - 2*om
    initial: th == pi/2 && om == 0
  formula: forall p. G abs(om[p]) <= 2.5
  expect: Violated
