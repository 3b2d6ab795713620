# truth: fails
# want: Violated
# why: The room tends to 22.13654..., just short of 22.1366.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: room-misses
spec:
  system:
    dynamics:
      - T' = T + 0.04*(15 - T) + 0.018*(55 - T)*(0.5357 - 0.0024*T)
    initial: 20 <= T <= 21
  formula: forall p. F T[p] >= 22.1366
