# truth: fails
# want: Violated
# why: A run that reaches v > 0.599 can still brake to rest on the road.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: vehicle-overshoot
spec:
  system:
    dynamics:
      - s' = s + v + w/2
      - v' = v + w
    inputs: -0.04 <= w <= 0.04
    initial: s <= 1 && v <= 0.1
    domain: 0 <= s <= 10 && 0 <= v <= 0.6
    domainPolicy: Restrict
  formula: forall p. G v[p] <= 0.599
