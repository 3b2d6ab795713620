# truth: holds
# want: Verified
# why: Invariant: m = 0 with T in [18.1, 22.71], or m = 1 with T in [17.29, 21.9]. Off, T <= 19 maps
# to [17.29, 18.1] on, the rest to (18.1, 21.44] off. On, T >= 21 maps to [21.9, 22.71] off, the
# rest to [18.56, 21.9) on.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: hysteresis-band
spec:
  system:
    dynamics:
      - T' = 0.9*T + 1 + 2*m
      - m' = if T <= 19 then 1 else if T >= 21 then 0 else m
    initial: 19 <= T <= 21 && (m == 0 || m == 1)
  formula: forall p. G (17 <= T[p] <= 23)
