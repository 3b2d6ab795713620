# truth: holds
# want: Verified
# why: the torque is half of what would lift it, but pushing along om adds energy with each swing.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: pendulum-swings-up
spec:
  system:
    sampling: Euler(0.1)
    dynamics:
    - dth/dt = om
    - dom/dt = sin(th) - 0.1*om + u
    inputs: u in {-0.5, 0.5}
    initial: th == pi && om == 0
  formula: exists p. F (cos(th[p]) >= 0.98 && abs(om[p]) <= 0.2)
