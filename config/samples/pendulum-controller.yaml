# Controller synthesis: from every start p, some inputs q hold an inverted pendulum up. The witness is the controller.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: pendulum-controller
spec:
  system:
    dynamics:
      - a' = a + 0.1*v
      - v' = v + 0.1*(a - a^3/6) + 0.1*u
    inputs: -2 <= u <= 2
    initial: -0.2 <= a <= 0.2 && -0.2 <= v <= 0.2
  formula: forall p. exists q. a[q] == a[p] && v[q] == v[p] && G (abs(a[q]) <= 0.5 && abs(v[q]) <= 1)
