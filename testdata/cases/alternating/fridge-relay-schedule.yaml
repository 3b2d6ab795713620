# truth: holds
# want: Verified
# why: Run the compressor exactly when T >= 4.2. Then [2.5, 4.2) maps into [3.375, 4.99) and [4.2,
# 5.5] into [2.99, 4.225].
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: fridge-relay-schedule
spec:
  system:
    dynamics:
      - T' = T + 0.05*(20 - T) - 2*compressor
    inputs: compressor == 0 || compressor == 1
    initial: 3 <= T <= 5
    domain: 0 <= T <= 25
    domainPolicy: Restrict
  formula: forall p. exists q. T[q] == T[p] && G (2.5 <= T[q] <= 5.5)
