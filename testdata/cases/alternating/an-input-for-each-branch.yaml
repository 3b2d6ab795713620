# truth: holds
# want: Verified
# why: r takes the secret of q, and puts the next output of p into both c and d, so its branch does not matter.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: an-input-for-each-branch
spec:
  system:
    dynamics:
      - secret' = n
      - out' = if n == 0 then c else d
    inputs: n in Real && c in {0, 1} && d in {0, 1}
    initial: secret == 0 && out == 0
  formula: forall p. forall q. exists r. G (out[p] == out[r] && secret[q] == secret[r])
