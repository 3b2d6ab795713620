# truth: holds
# want: Verified
# why: It is damped, and from rest within half a radian it swings no further.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: euler-pendulum
spec:
  system:
    sampling: Euler(0.05)
    dynamics:
      - dth/dt = om
      - dom/dt = -9.81*sin(th) - 2*om
    initial: th in [-0.5, 0.5] && om == 0
  formula: forall p. G abs(th[p]) <= 0.7
