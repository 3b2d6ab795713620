# truth: holds
# want: Verified
# why: r takes msg[p] and the pad (msg[q] + pad[q] - msg[p]) mod 360, which lies in [0, 360). It
# then sends the same phase as q at every step.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: phase-pad-gni
spec:
  system:
    dynamics:
      - phase' = if msg + pad >= 360 then msg + pad - 360 else msg + pad
    inputs: 0 <= msg < 360 && 0 <= pad < 360
    initial: phase == 0
  formula: forall p. forall q. exists r. G (msg[r] == msg[p] && phase[r] == phase[q])
