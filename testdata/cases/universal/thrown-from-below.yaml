# truth: holds
# want: Verified
# why: The speed is positive for at most 20 steps, and 2 + 1.9 + ... + 0.1 = 21. The starts are unbounded, so no tube holds them.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: thrown-from-below
spec:
  system:
    dynamics:
      - x' = x + v
      - v' = v - 0.1
    initial: x <= 0 && v <= 2
  formula: forall p. G x[p] <= 21
