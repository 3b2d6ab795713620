# truth: fails
# want: Violated
# why: With opposite h the gap in l tends to 0.4, and passes 0.3999 after more than 800 steps.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: slow-leak
spec:
  system:
    dynamics:
      - l' = 0.99*l + u + 0.002*h
      - h' = h
    inputs: -1 <= u <= 1
    initial: -1 <= l <= 1 && -1 <= h <= 1
  formula: forall p. forall q. (l[p] == l[q] && G u[p] == u[q]) -> G abs(l[p] - l[q]) <= 0.3999
