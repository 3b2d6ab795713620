configMaps:
- binaryData:
    data: H4sIAAAAAAAA/7yRwW7CMBBE7/2KaI7IVePAyQJ+JPJhm5gQKYmRs/Elyr9XdoIEhQJqpd688o7neWbEwbqWGEoKHG1T9lAjaGDbEtsuDD0Tmx5qLWDKKpzyEQdnW6hUgG2UVgO5EirPRxDHq0nrSXxbzO4tCnSmIjYlFLvBXOnkqwbylwbZrU7rSQtQUZgT110FlW/0JOAMFccYTtNA5fBpst8lKUQ4vSebZBumsFkaCg9JLfBJztXGzZn1hqHm7WzeFgtFngZHb+ugW+spvHKggmddYbueHdVdnOFlsj37XhJkKy+TXYQQKI7Unbvy5GJAnprBQEF+ZCufIvzyZPuaa28WBDauXfqlgm3kDt+IBNTxLMYUA7zFCinsbyL5A949nvQOj3gIvPkBeC7iAlguHb5m/MT2QUpXptm/pPQso1iqnt6+AgAA//9EccT0EAQAAA==
  immutable: true
  metadata:
    creationTimestamp: "2026-12-18T04:10:09Z"
    labels:
      app.kubernetes.io/managed-by: hyperbarrier
      hyperbarrier.dev/owner: 717ca364-f482-492a-82ba-6469418eda10
    name: stored-60943699d1
    namespace: testdump
    ownerReferences:
    - apiVersion: hyperbarrier.dev/v1alpha1
      blockOwnerDeletion: true
      controller: true
      kind: HyperVerification
      name: stored
      uid: 717ca364-f482-492a-82ba-6469418eda10
verification:
  metadata:
    creationTimestamp: "2026-12-18T04:10:08Z"
    generation: 1
    name: stored
    namespace: testdump
    resourceVersion: "257"
    uid: 717ca364-f482-492a-82ba-6469418eda10
  spec:
    formula: forall p. G x[p] <= 2
    system:
      domain: 0 <= x <= 4
      dynamics:
      - x' = x/2
      initial: x <= 1
  status:
    automaton:
      edges: 5
      states: 3
    barriers:
    - avoid: '!(x[p] <= 2)'
      degree: 1
      from: (x[p] <= 2)
      set: x[p] <= 2
    checkerVersion: "1"
    conditions:
    - lastTransitionTime: "2026-12-18T04:10:09Z"
      message: 'The formula holds: its proof passed the exact checker.'
      observedGeneration: 1
      reason: ProofChecked
      status: "True"
      type: Complete
    - lastTransitionTime: "2026-12-18T04:10:09Z"
      message: 'The formula holds: its proof passed the exact checker.'
      observedGeneration: 1
      reason: ProofChecked
      status: "True"
      type: Ready
    - lastTransitionTime: "2026-12-18T04:10:09Z"
      message: 'The formula holds: its proof passed the exact checker.'
      observedGeneration: 1
      reason: ProofChecked
      status: "True"
      type: Verified
    message: 'The formula holds: its proof passed the exact checker.'
    method: PairBarriers
    observedGeneration: 1
    proof:
      configMaps:
      - stored-60943699d1
      sha256: 209d5eb7b4f33b910cbb8be4046f3e7864bc48ebe7f42e5c8ac5b5bc15378860
    reason: ProofChecked
    searches:
      found: 3
      running: 0
      total: 3
    verdict: Verified
