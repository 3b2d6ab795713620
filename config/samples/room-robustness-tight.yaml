# The same room with a bound that is false: runs rise towards 22.13654... degrees.
# The verdict is Violated, with the run that passes 22.13 at step 90.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: room-robustness-tight
spec:
  constants:
    - tau = 5
    - ae = 0.008
    - ah = 0.0036
    - Te = 15
    - Th = 55
    - c1 = -0.0024
    - c2 = 0.5357
  system:
    dynamics:
      - T' = T + tau*ae*(Te - T) + tau*ah*(Th - T)*(c1*T + c2)
    domain: 20 <= T <= 35
  predicates:
    nominal: T == 21
    near: 20.5 <= T <= 21.5
    safe: 20 <= T <= 22.13
  formula: forall p. forall q. (nominal[p] && near[q]) -> G (safe[p] && safe[q])
  expect: Violated
