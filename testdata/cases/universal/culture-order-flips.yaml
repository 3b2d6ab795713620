# truth: fails
# want: Violated
# why: The map peaks at od = 0.5, just inside the initial set. od[p] = 0.5 goes to 0.45 and od[q] =
# 0.502 goes to 0.4499928, so the order flips.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: culture-order-flips
spec:
  system:
    dynamics:
      - od' = 1.8*od*(1 - od)
    initial: 0.05 <= od <= 0.502
    domain: 0 <= od <= 1
  formula: forall p. forall q. od[p] <= od[q] -> G od[p] <= od[q]
