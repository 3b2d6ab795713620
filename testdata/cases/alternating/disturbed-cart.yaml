# truth: holds
# want: Verified
# why: q suffers the disturbance of p, and feedback on its own states keeps it near 0.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: disturbed-cart
spec:
  system:
    dynamics:
      - s' = s + 0.2*v
      - v' = v + 0.2*(u + d)
    inputs: -1 <= u <= 1 && -0.2 <= d <= 0.2
    initial: s == 0.3 && v == 0
  formula: forall p. exists q. G (d[q] == d[p] && abs(s[q]) <= 1)
