# truth: holds
# want: Verified
# why: the heater can hold the room at any temperature from 510 to over 580, and the room is slow.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: thermostat-in-rankine
spec:
  system:
    dynamics:
    - T' = T + 0.002*(510 - T) + 0.0004*h*(H - T)*10
    - H' = H + 0.05*(if h == 1 then 620 - H else T - H)
    inputs: h in {0, 1}
    initial: T in [515, 520] && H == 520
  formula: forall p. exists q. T[q] == T[p] && H[q] == H[p] && F G T[q] in [529, 531]
