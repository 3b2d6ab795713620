# One search on its own: a barrier between two sets of states of two rooms.
apiVersion: hyperbarrier.dev/v1alpha1
kind: BarrierSearch
metadata:
  name: room-barrier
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
    safe: 20 <= T <= 25
  quantifiers: forall p. forall q.
  pairs:
    - from: nominal[p] && near[q]
      avoid: "!(safe[p] && safe[q])"
