# truth: fails
# want: Violated
# why: Below 2 the fuel runs out, so no run that gets there is a trace.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: fuel-dead-end
spec:
  system:
    dynamics:
      - fuel' = if fuel < 2 then fuel - 0.5 else fuel - burn
    inputs: burn in {0, 0.5}
    initial: fuel == 3
    domain: fuel >= 0
    domainPolicy: Restrict
  formula: exists p. F fuel[p] == 1
  expect: Violated
