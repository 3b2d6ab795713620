# truth: fails
# want: Violated
# why: After two steps pos equals the first acc, which may be -2 or 2. No p is within 1.5 of both.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: no-decoy-for-all
spec:
  system:
    dynamics:
      - pos' = pos + vel
      - vel' = 0.5*vel + acc
    inputs: -2 <= acc <= 2
    initial: pos == 0 && vel == 0
  formula: exists p. forall q. G abs(pos[p] - pos[q]) <= 1.5
