# truth: holds
# want: Verified
# why: Four steps bring the box back. In it |x| >= 2 and |y| <= 1, and each turn only swaps those roles.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: turning-box
spec:
  system:
    dynamics:
      - x' = -y
      - y' = x
    initial: 2 <= x <= 3 && -1 <= y <= 1
  formula: forall p. G abs(x[p] + y[p]) >= 1
