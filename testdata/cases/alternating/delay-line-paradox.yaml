# truth: fails
# want: Violated
# why: b at step 2 is twice the first w, so the body says w > 1 <-> w
# <= 1.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: delay-line-paradox
spec:
  system:
    dynamics:
      - a' = 2*w
      - b' = a
    inputs: 0 <= w <= 3
    initial: a == 0 && b == 0
  formula: exists p. w[p] > 1 <-> X X b[p] <= 2
