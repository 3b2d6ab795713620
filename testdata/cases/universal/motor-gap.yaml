# truth: holds
# want: Verified
# why: The cubic term only adds damping where runs go, and the linear part contracts 2*i^2 + w^2/2. No domain is given.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: motor-gap
spec:
  constants: [dt = 0.05, R = 2]
  system:
    dynamics:
      - i' = i + dt*(u - R*i - 0.5*w)
      - w' = w + dt*(2*i - 0.4*w - 0.02*w^3)
    inputs: -3 <= u <= 3
    initial: i^2 + w^2 <= 1
  predicates:
    near: abs(i[p] - i[q]) <= 0.1 && abs(w[p] - w[q]) <= 0.1
  formula: forall p. forall q. (near && G u[p] == u[q]) -> G abs(w[p] - w[q]) <= 0.3
