# truth: holds
# want: Verified
# why: Once arrivals stay at 2 or less, the backlog falls by at least 1 a step until it is 0, and
# stays there. It is unbounded before that.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: backlog-clears
spec:
  system:
    dynamics:
      - jobs' = max(0, jobs + arrive - 3)
    inputs: 0 <= arrive <= 5
    initial: 0 <= jobs <= 40
  formula: forall p. (F G arrive[p] <= 2) -> F G jobs[p] <= 0
