# truth: holds
# want: Verified
# why: Six states. r takes the low inputs and starts of q and the high ones of p; the high chain
# reaches l1 only through the gain 0.002.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: platoon-noninterference
spec:
  system:
    dynamics:
      - l1' = 0.5*l1 + 0.2*l2 + 0.002*h1
      - l2' = 0.6*l2 + 0.1*l3
      - l3' = 0.5*l3 + u
      - h1' = 0.5*h1 + 0.25*h2
      - h2' = 0.5*h2 + 0.25*h3
      - h3' = 0.5*h3 + d
    inputs: -1 <= u <= 1 && -1 <= d <= 1
    initial: -1 <= l1 <= 1 && -1 <= l2 <= 1 && -1 <= l3 <= 1 && -1 <= h1 <= 1 && -1 <= h2 <= 1 && -1 <= h3 <= 1
  formula: forall p. forall q. exists r. G (d[r] == d[p] && u[r] == u[q] && abs(l1[r] - l1[q]) <= 0.01)
