# truth: holds
# want: Verified
# why: q mirrors p about the centre line: north[q] = 100 - north[p], sway[q] = -sway[p], rudder[q] =
# -rudder[p], with the same east and surge. It stays in the symmetric domain when p does and has the
# same range to the beacon at (0, 50).
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: channel-side-hidden
spec:
  system:
    dynamics:
      - east' = east + surge
      - north' = north + sway
      - sway' = 0.8*sway + rudder
    inputs: -2 <= surge <= 2 && -0.5 <= rudder <= 0.5
    domain: 0 <= east <= 200 && 30 <= north <= 70 && -2 <= sway <= 2
    domainPolicy: Restrict
  predicates:
    port: north >= 55
    sameRange: east[p]^2 + (north[p] - 50)^2 == east[q]^2 + (north[q] - 50)^2
  formula: forall p. exists q. port[p] -> (!port[q] && G sameRange)
