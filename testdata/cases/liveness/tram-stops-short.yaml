# truth: holds
# want: Verified
# why: The speed falls by at least 0.5 a step until it is 0. The distance is at most 0.1*(25 + 24.5
# + ... + 0.5) = 63.75 < 70.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: tram-stops-short
spec:
  constants:
    - dt = 0.1
  system:
    dynamics:
      - dist' = dist + dt*speed
      - speed' = max(0, speed - dt*brake)
    inputs: 5 <= brake <= 8
    initial: dist == 0 && 20 <= speed <= 25
  formula: forall p. dist[p] <= 70 U speed[p] <= 0
