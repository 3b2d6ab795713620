# truth: holds
# want: Verified
# why: The vehicle with s in millimetres from a mark 50 km back, v in km/h, and other names. The same
# affine simulation proves it.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: vehicle-in-millimetres
spec:
  system:
    dynamics:
      - pos' = pos + 1000*speed/3.6 + 500*push
      - speed' = speed + 3.6*push
    inputs: -0.04 <= push <= 0.04
    domain: 50000000 <= pos <= 50008000 && 0 <= speed <= 2.16
    domainPolicy: Restrict
  predicates:
    secret: pos <= 50001000
  formula: forall a. exists b. secret[a] -> (!secret[b] && G abs(speed[a] - speed[b]) <= 0.54)
