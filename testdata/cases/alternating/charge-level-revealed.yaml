# truth: fails
# want: Violated
# why: p starts at 95, draws amps = -10 for 18 steps to reach 5, then rests. A q with the same
# current that starts below 90 falls below 0, so it is no trace. Without Restrict the formula would
# hold.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: charge-level-revealed
spec:
  system:
    dynamics:
      - soc' = soc + 0.5*amps
    inputs: -10 <= amps <= 10
    domain: 0 <= soc <= 100
    domainPolicy: Restrict
  predicates:
    full: soc >= 90
  formula: forall p. exists q. full[p] -> (!full[q] && G amps[p] == amps[q])
