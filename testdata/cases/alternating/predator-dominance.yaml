# truth: holds
# want: Verified
# why: Nonlinear and monotone on the domain. p starts at the top corner and always takes the largest
# input.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: predator-dominance
spec:
  system:
    dynamics:
      - x' = 0.5*x + 0.2*x*y + 0.2*u
      - y' = 0.6*y + 0.3*x
    inputs: 0 <= u <= 1
    domain: 0 <= x <= 1 && 0 <= y <= 1
  formula: exists p. forall q. G (x[p] >= x[q] && y[p] >= y[q])
