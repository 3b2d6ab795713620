# truth: fails
# want: Violated
# why: From the edge of the disc, full voltage takes the speed past 2. The disc is thin beside the bound that scales w.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: motor-overspeed
spec:
  constants:
    - dt = 0.05
    - R = 2
  system:
    dynamics:
      - i' = i + dt*(u - R*i - 0.5*w)
      - w' = w + dt*(2*i - 0.4*w - 0.02*w^3)
    inputs: -3 <= u <= 3
    initial: i^2 + w^2 <= 1
  formula: forall p. G (abs(w[p]) <= 2 && w[p] <= 9)
