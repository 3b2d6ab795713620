# truth: holds
# want: Verified
# why: The sum stays 1000. With all three non-negative, beta*inf/1000 <= 0.4, so sus stays
# non-negative, and so do inf and rec. Hence rec <= 1000.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: epidemic-head-count
spec:
  system:
    dynamics:
      - sus' = sus - beta*sus*inf/1000
      - inf' = inf + beta*sus*inf/1000 - 0.1*inf
      - rec' = rec + 0.1*inf
    inputs: 0.1 <= beta <= 0.4
    initial: 1 <= inf <= 50 && rec == 0 && sus + inf == 1000
  formula: forall p. G (inf[p] >= 0 && rec[p] <= 1000)
