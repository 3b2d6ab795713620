# truth: holds
# want: Verified
# why: From 6, take step = 0.5 up to 11, then step = -0.5 down to 1, and repeat. The run stays on
# the rail.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: gantry-patrol
spec:
  system:
    dynamics:
      - rail' = rail + step
    inputs: 0.25 <= step <= 0.5 || -0.5 <= step <= -0.25
    initial: rail == 6
    domain: 0 <= rail <= 12
    domainPolicy: Restrict
  formula: exists p. (G F rail[p] >= 11) && (G F rail[p] <= 1)
