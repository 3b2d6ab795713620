# truth: holds
# want: Verified
# why: The heater is on or off. Switching it on below 20 keeps the air between 18 and 23 whatever the
# wall does.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: relay-thermostat
spec:
  system:
    dynamics:
      - T' = 0.85*T + 0.1*W + 2*u
      - W' = 0.9*W + 0.05*T
    inputs: u == 0 || u == 1
    initial: T == 20 && W == 12
  formula: exists p. G (18 <= T[p] <= 23)
