# A vehicle on a road: an observer who sees its speed to within 0.15 cannot tell that it started in the first metre.
# Case study 1 of Anand, Murali, Trivedi and Zamani.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: vehicle-opacity
spec:
  constants:
    - dt = 1
    - delta = 0.15
  system:
    dynamics:
      - s' = s + dt*v + dt^2/2*w
      - v' = v + dt*w
    inputs: -0.04 <= w <= 0.04
    domain: 0 <= s <= 8 && 0 <= v <= 0.6
    domainPolicy: Restrict
  predicates:
    secret: s <= 1
    close: abs(v[p] - v[q]) <= delta
  formula: forall p. exists q. secret[p] -> (!secret[q] && G close)
