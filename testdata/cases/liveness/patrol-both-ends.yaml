# truth: holds
# want: Verified
# why: Hold u = 1 (limit 10) until x >= 5, then u = -1 (limit -10) until x <= -5, and repeat. Each
# leg gains at least 0.5 a step. No constant input works.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: patrol-both-ends
spec:
  system:
    dynamics:
      - x' = 0.9*x + u
    inputs: -1 <= u <= 1
    initial: -1 <= x <= 1
  formula: exists p. (G F x[p] >= 5) && (G F x[p] <= -5)
