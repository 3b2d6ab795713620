# truth: holds
# want: Verified
# why: q starts with 0.3 less in the upper tank and copies the inflow. The gap in the lower tank stays
# below 0.3.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: two-tanks-opacity
spec:
  system:
    dynamics:
      - h' = 0.8*h + u
      - g' = 0.7*g + 0.2*h
    inputs: 0 <= u <= 1
    initial: 0 <= h <= 4 && 0 <= g <= 3
  predicates:
    secret: h >= 3.75
  formula: forall p. exists q. secret[p] -> (!secret[q] && G abs(g[p] - g[q]) <= 0.2)
