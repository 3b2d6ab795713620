# truth: holds
# want: Verified
# why: The phase goes 0, 1, 2, 0 in order, each time the timer reaches 6, and the timer gains at
# least 0.9 a step. So phase 0 recurs, and after phase 1 it cannot come before phase 2.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: signal-cycle
spec:
  system:
    dynamics:
      - t' = if t >= 6 then 0 else t + tick
      - phase' = if t < 6 then phase else if phase == 2 then 0 else phase + 1
    inputs: 0.9 <= tick <= 1.1
    initial: t == 0 && phase == 0
  formula: forall p. (G F phase[p] == 0) && G (phase[p] == 1 -> (phase[p] == 2 R phase[p] != 0))
