# truth: holds
# want: Verified
# why: Four states. q copies the second axis, and on the first it uses the affine simulation of the
# vehicle.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: planar-vehicle-opacity
spec:
  system:
    dynamics:
      - s' = s + v + w/2
      - v' = v + w
      - r' = r + z + e/2
      - z' = z + e
    inputs: -0.05 <= w <= 0.05 && -0.05 <= e <= 0.05
    domain: 0 <= s <= 10 && 0 <= v <= 1 && 0 <= r <= 5 && -1 <= z <= 1
    domainPolicy: Restrict
  predicates:
    secret: s <= 1.5
  formula: forall p. exists q. secret[p] -> (!secret[q] && G (abs(v[p] - v[q]) <= 0.2 && abs(z[p] - z[q]) <= 0.2))
