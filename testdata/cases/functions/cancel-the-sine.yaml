# truth: holds
# want: Verified
# why: q takes the input of p less the gap between their sines, so the gap halves.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: cancel-the-sine
spec:
  system:
    dynamics:
      - x' = 0.5*x + 2*sin(x) + u
    inputs: u in Real
  formula: forall p. exists q. x[q] == x[p] + 1 && F G abs(x[p] - x[q]) <= 0.1
