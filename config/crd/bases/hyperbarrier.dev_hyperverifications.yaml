---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: hyperverifications.hyperbarrier.dev
spec:
  group: hyperbarrier.dev
  names:
    categories:
    - hyperbarrier
    kind: HyperVerification
    listKind: HyperVerificationList
    plural: hyperverifications
    shortNames:
    - hv
    singular: hyperverification
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.verdict
      name: Verdict
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].status
      name: Ready
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].reason
      name: Reason
      type: string
    - jsonPath: .status.method
      name: Method
      priority: 1
      type: string
    - jsonPath: .status.searches.total
      name: Searches
      type: integer
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: HyperVerification asks whether a system satisfies a HyperLTL
          formula.
        properties:
          apiVersion:
            description: |-
              APIVersion defines the versioned schema of this representation of an object.
              Servers should convert recognized schemas to the latest internal value, and
              may reject unrecognized values.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#resources
            type: string
          kind:
            description: |-
              Kind is a string value representing the REST resource this object represents.
              Servers may infer this from the endpoint the client submits requests to.
              Cannot be updated.
              In CamelCase.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#types-kinds
            type: string
          metadata:
            type: object
          spec:
            description: spec is the system and the formula.
            properties:
              constants:
                description: constants are definitions such as "dt = 0.1". Each may
                  use the others.
                items:
                  maxLength: 262144
                  type: string
                maxItems: 1000
                type: array
                x-kubernetes-list-type: atomic
              expect:
                default: Verified
                description: 'expect is the verdict that makes the object Ready: Verified
                  (the default) or Violated.'
                enum:
                - Verified
                - Violated
                type: string
              formula:
                description: formula is one or more of "forall p." and "exists p.",
                  then an LTL body. With systems, write "forall p in NAME.".
                maxLength: 262144
                minLength: 1
                type: string
              hints:
                description: hints are guesses that may shorten the search.
                properties:
                  inputs:
                    description: inputs give inputs of existential traces, such as
                      "w[q] = 0.8*w[p]".
                    items:
                      maxLength: 262144
                      type: string
                    maxItems: 1000
                    type: array
                    x-kubernetes-list-type: atomic
                  invariants:
                    description: invariants are conditions on the traces' states that
                      may help a proof.
                    items:
                      maxLength: 262144
                      type: string
                    maxItems: 1000
                    type: array
                    x-kubernetes-list-type: atomic
                  starts:
                    description: starts give initial states of existential traces,
                      such as "s[q] = 1.6 + 0.8*s[p]".
                    items:
                      maxLength: 262144
                      type: string
                    maxItems: 1000
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
              predicates:
                additionalProperties:
                  type: string
                description: |-
                  predicates are named conditions. One about a single trace is used as name[p]; one that names
                  traces itself is used bare.
                maxProperties: 1000
                type: object
              search:
                description: search bounds the search.
                properties:
                  maxDegree:
                    description: maxDegree is the highest degree of barrier to try.
                      The default is 6.
                    format: int32
                    maximum: 20
                    minimum: 1
                    type: integer
                  methods:
                    description: methods are the ways to a verdict that may be tried.
                      The default is all of them.
                    items:
                      description: Method is a way to a verdict.
                      enum:
                      - PairBarriers
                      - CommonBarrier
                      - Strategies
                      - Rabin
                      - Invariants
                      - Ranks
                      - Counterexample
                      - Negation
                      - Reachability
                      - FiniteState
                      type: string
                    maxItems: 16
                    type: array
                    x-kubernetes-list-type: set
                  minDegree:
                    description: minDegree is the lowest degree of barrier to try.
                      The default is 1.
                    format: int32
                    maximum: 20
                    minimum: 1
                    type: integer
                  parallelism:
                    description: parallelism is how many searches of one verification
                      may run at once. The default is 4.
                    format: int32
                    maximum: 2147483647
                    minimum: 1
                    type: integer
                  timeout:
                    description: timeout is how long each search may run. The default
                      is 5m.
                    pattern: ^([0-9]{1,5}(\.[0-9]+)?(ns|us|µs|ms|s|m|h)){1,4}$
                    type: string
                type: object
                x-kubernetes-validations:
                - message: maxDegree is below minDegree
                  rule: '!has(self.minDegree) || !has(self.maxDegree) || self.minDegree
                    <= self.maxDegree'
              solver:
                description: solver places the solver pods.
                properties:
                  labels:
                    additionalProperties:
                      type: string
                    description: labels are put on the Jobs and their pods.
                    maxProperties: 64
                    type: object
                  nodeSelector:
                    additionalProperties:
                      type: string
                    description: nodeSelector is copied to the pods.
                    maxProperties: 64
                    type: object
                  priorityClassName:
                    description: priorityClassName is copied to the pods.
                    maxLength: 253
                    type: string
                  resources:
                    description: resources are those of the solver's container. The
                      operator's settings give the defaults, and cap them.
                    properties:
                      claims:
                        description: |-
                          Claims lists the names of resources, defined in spec.resourceClaims,
                          that are used by this container.

                          This field depends on the
                          DynamicResourceAllocation feature gate.

                          This field is immutable. It can only be set for containers.
                        items:
                          description: ResourceClaim references one entry in PodSpec.ResourceClaims.
                          properties:
                            name:
                              description: |-
                                Name must match the name of one entry in pod.spec.resourceClaims of
                                the Pod where this field is used. It makes that resource available
                                inside a container.
                              type: string
                            request:
                              description: |-
                                Request is the name chosen for a request in the referenced claim.
                                If empty, everything from the claim is made available, otherwise
                                only the result of this request.
                              type: string
                          required:
                          - name
                          type: object
                        type: array
                        x-kubernetes-list-map-keys:
                        - name
                        x-kubernetes-list-type: map
                      limits:
                        additionalProperties:
                          anyOf:
                          - type: integer
                          - type: string
                          maxLength: 256
                          pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?0*[0-9]{1,4})?$
                          x-kubernetes-int-or-string: true
                        description: |-
                          Limits describes the maximum amount of compute resources allowed.
                          More info: https://kubernetes.io/docs/concepts/configuration/manage-resources-containers/
                        type: object
                      requests:
                        additionalProperties:
                          anyOf:
                          - type: integer
                          - type: string
                          maxLength: 256
                          pattern: ^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?0*[0-9]{1,4})?$
                          x-kubernetes-int-or-string: true
                        description: |-
                          Requests describes the minimum amount of compute resources required.
                          If Requests is omitted for a container, it defaults to Limits if that is explicitly specified,
                          otherwise to an implementation-defined value. Requests cannot exceed Limits.
                          More info: https://kubernetes.io/docs/concepts/configuration/manage-resources-containers/
                        type: object
                    type: object
                  tolerations:
                    description: tolerations are copied to the pods.
                    items:
                      description: |-
                        The pod this Toleration is attached to tolerates any taint that matches
                        the triple <key,value,effect> using the matching operator <operator>.
                      properties:
                        effect:
                          description: |-
                            Effect indicates the taint effect to match. Empty means match all taint effects.
                            When specified, allowed values are NoSchedule, PreferNoSchedule and NoExecute.
                          type: string
                        key:
                          description: |-
                            Key is the taint key that the toleration applies to. Empty means match all taint keys.
                            If the key is empty, operator must be Exists; this combination means to match all values and all keys.
                          type: string
                        operator:
                          description: |-
                            Operator represents a key's relationship to the value.
                            Valid operators are Exists, Equal, Lt, and Gt. Defaults to Equal.
                            Exists is equivalent to wildcard for value, so that a pod can
                            tolerate all taints of a particular category.
                            Lt and Gt perform numeric comparisons (requires feature gate TaintTolerationComparisonOperators).
                          type: string
                        tolerationSeconds:
                          description: |-
                            TolerationSeconds represents the period of time the toleration (which must be
                            of effect NoExecute, otherwise this field is ignored) tolerates the taint. By default,
                            it is not set, which means tolerate the taint forever (do not evict). Zero and
                            negative values will be treated as 0 (evict immediately) by the system.
                          format: int64
                          type: integer
                        value:
                          description: |-
                            Value is the taint value the toleration matches to.
                            If the operator is Exists, the value should be empty, otherwise just a regular string.
                          type: string
                      type: object
                    maxItems: 64
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
              suspend:
                description: suspend stops new work.
                type: boolean
              system:
                description: system is the discrete-time system. Give either this
                  or systems.
                properties:
                  definitions:
                    description: |-
                      definitions name numbers or vectors over the states and inputs, such as "u = -K*x", and functions, such as
                      "sat(z) = min(max(z, -1), 1)". Each may use the others.
                    items:
                      maxLength: 262144
                      type: string
                    maxItems: 1000
                    type: array
                    x-kubernetes-list-type: atomic
                  domain:
                    description: domain is a set of states. The default is everything.
                    maxLength: 262144
                    type: string
                  domainPolicy:
                    default: Prove
                    description: domainPolicy is Prove (the default) or Restrict.
                    enum:
                    - Prove
                    - Restrict
                    type: string
                  dynamics:
                    description: dynamics has one equation for each state, such as
                      "x' = A*x + w" or "dx/dt = v".
                    items:
                      maxLength: 262144
                      type: string
                    maxItems: 10000
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                  initial:
                    description: initial is a set of states. Runs start where both
                      it and the domain hold.
                    maxLength: 262144
                    type: string
                  inputs:
                    description: inputs is the set from which each step takes its
                      input. Its names, other than constants, are the inputs.
                    maxLength: 262144
                    type: string
                  sampling:
                    description: 'sampling is the method and period by which differential
                      equations step: "Euler(0.1)" or "RK4(dt)".'
                    maxLength: 262144
                    type: string
                required:
                - dynamics
                type: object
              systems:
                additionalProperties:
                  description: System is a discrete-time system.
                  properties:
                    definitions:
                      description: |-
                        definitions name numbers or vectors over the states and inputs, such as "u = -K*x", and functions, such as
                        "sat(z) = min(max(z, -1), 1)". Each may use the others.
                      items:
                        maxLength: 262144
                        type: string
                      maxItems: 1000
                      type: array
                      x-kubernetes-list-type: atomic
                    domain:
                      description: domain is a set of states. The default is everything.
                      maxLength: 262144
                      type: string
                    domainPolicy:
                      default: Prove
                      description: domainPolicy is Prove (the default) or Restrict.
                      enum:
                      - Prove
                      - Restrict
                      type: string
                    dynamics:
                      description: dynamics has one equation for each state, such
                        as "x' = A*x + w" or "dx/dt = v".
                      items:
                        maxLength: 262144
                        type: string
                      maxItems: 10000
                      minItems: 1
                      type: array
                      x-kubernetes-list-type: atomic
                    initial:
                      description: initial is a set of states. Runs start where both
                        it and the domain hold.
                      maxLength: 262144
                      type: string
                    inputs:
                      description: inputs is the set from which each step takes its
                        input. Its names, other than constants, are the inputs.
                      maxLength: 262144
                      type: string
                    sampling:
                      description: 'sampling is the method and period by which differential
                        equations step: "Euler(0.1)" or "RK4(dt)".'
                      maxLength: 262144
                      type: string
                  required:
                  - dynamics
                  type: object
                description: |-
                  systems are named systems, in place of system. Each quantifier then says which it ranges over, as in
                  "forall p in new. exists q in old.".
                maxProperties: 8
                minProperties: 1
                type: object
            required:
            - formula
            type: object
            x-kubernetes-validations:
            - message: give exactly one of system and systems
              rule: has(self.system) != has(self.systems)
          status:
            default: {}
            description: status is the verdict with its evidence.
            properties:
              automaton:
                description: automaton is the size of the automaton of the negated
                  body.
                properties:
                  edges:
                    description: edges is the number of edges.
                    format: int32
                    maximum: 2147483647
                    minimum: -2147483648
                    type: integer
                  states:
                    description: states is the number of states.
                    format: int32
                    maximum: 2147483647
                    minimum: -2147483648
                    type: integer
                required:
                - edges
                - states
                type: object
              barriers:
                description: barriers are those of the proof.
                items:
                  description: Barrier is a set that runs enter on one condition,
                    never leave, and in which another never holds.
                  properties:
                    avoid:
                      description: avoid is the condition that never holds in the
                        set.
                      type: string
                    degree:
                      description: degree is the highest degree of a barrier function.
                      format: int32
                      maximum: 2147483647
                      minimum: -2147483648
                      type: integer
                    from:
                      description: from is the condition on which runs enter the set.
                      type: string
                    set:
                      description: set is where the barrier functions are at most
                        0.
                      type: string
                  required:
                  - avoid
                  - degree
                  - from
                  - set
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              checkerVersion:
                description: checkerVersion is the version of the checker that gave
                  the verdict.
                type: string
              conditions:
                description: conditions are Complete, Ready and, for a verification,
                  Verified; and Reconciling, Stalled, Suspended or Degraded where
                  they hold.
                items:
                  description: Condition contains details for one aspect of the current
                    state of this API Resource.
                  properties:
                    lastTransitionTime:
                      description: |-
                        lastTransitionTime is the last time the condition transitioned from one status to another.
                        This should be when the underlying condition changed.  If that is not known, then using the time when the API field changed is acceptable.
                      format: date-time
                      pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?(Z|[+-]([01][0-9]|2[0-3]):[0-5][0-9])$
                      type: string
                    message:
                      description: |-
                        message is a human readable message indicating details about the transition.
                        This may be an empty string.
                      maxLength: 32768
                      type: string
                    observedGeneration:
                      description: |-
                        observedGeneration represents the .metadata.generation that the condition was set based upon.
                        For instance, if .metadata.generation is currently 12, but the .status.conditions[x].observedGeneration is 9, the condition is out of date
                        with respect to the current state of the instance.
                      format: int64
                      minimum: 0
                      type: integer
                    reason:
                      description: |-
                        reason contains a programmatic identifier indicating the reason for the condition's last transition.
                        Producers of specific condition types may define expected values and meanings for this field,
                        and whether the values are considered a guaranteed API.
                        The value should be a CamelCase string.
                        This field may not be empty.
                      maxLength: 1024
                      minLength: 1
                      pattern: ^[A-Za-z]([A-Za-z0-9_,:]*[A-Za-z0-9_])?$
                      type: string
                    status:
                      description: status of the condition, one of True, False, Unknown.
                      enum:
                      - "True"
                      - "False"
                      - Unknown
                      type: string
                    type:
                      description: type of condition in CamelCase or in foo.example.com/CamelCase.
                      maxLength: 316
                      pattern: ^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?(([A-Za-z0-9][-A-Za-z0-9_.]*)?[A-Za-z0-9])$
                      type: string
                  required:
                  - lastTransitionTime
                  - message
                  - reason
                  - status
                  - type
                  type: object
                type: array
                x-kubernetes-list-map-keys:
                - type
                x-kubernetes-list-type: map
              counterexample:
                description: counterexample is runs that violate the formula.
                properties:
                  failure:
                    description: failure names the atoms that make it fail.
                    type: string
                  step:
                    description: step is the step at which, or from which, the formula
                      fails. Steps count from 0.
                    format: int32
                    maximum: 2147483647
                    minimum: -2147483648
                    type: integer
                  table:
                    description: table has a header, and a line of states and inputs
                      for each step. Long runs are shortened.
                    items:
                      type: string
                    type: array
                    x-kubernetes-list-type: atomic
                  then:
                    description: then says how the runs go on after the table.
                    type: string
                required:
                - failure
                - step
                - table
                - then
                type: object
              cover:
                description: cover sums up the cells and tubes that enclose the runs.
                properties:
                  cells:
                    description: cells counts the boxes in which the tubes end, and
                      from which runs come back to such boxes.
                    format: int32
                    maximum: 2147483647
                    minimum: -2147483648
                    type: integer
                  longestPlan:
                    description: longestPlan is the most steps for which one tube
                      or cell is followed.
                    format: int32
                    maximum: 2147483647
                    minimum: -2147483648
                    type: integer
                  rest:
                    description: rest is a set in which the cover ends, since invariants
                      and ranks take over there.
                    type: string
                  states:
                    description: states are those that the cover tracks.
                    items:
                      type: string
                    type: array
                    x-kubernetes-list-type: atomic
                  tubes:
                    description: tubes counts the pieces of the initial set, each
                      of which is followed step by step.
                    format: int32
                    maximum: 2147483647
                    minimum: -2147483648
                    type: integer
                  within:
                    description: within bounds each state over all the cells. On its
                      way from one cell to the next, a run may leave these bounds.
                    items:
                      type: string
                    type: array
                    x-kubernetes-list-type: atomic
                required:
                - longestPlan
                - tubes
                type: object
              finiteState:
                description: finiteState sums up a proof that lists the states of
                  the systems.
                properties:
                  claim:
                    description: claim says what was shown of the traces.
                    type: string
                  runs:
                    description: runs has a header, and a line of states and inputs
                      for each step of the fixed runs. Long runs are shortened.
                    items:
                      type: string
                    type: array
                    x-kubernetes-list-type: atomic
                  then:
                    description: then says how the runs go on after the table.
                    type: string
                  traces:
                    description: 'traces has a header, and a line for each trace with
                      no fixed run: its states, its transitions, and the variables
                      that matter.'
                    items:
                      type: string
                    type: array
                    x-kubernetes-list-type: atomic
                required:
                - claim
                type: object
              invariants:
                description: invariants are sets that hold in the states of the automaton.
                items:
                  description: Invariant is a set that holds in one state of the automaton.
                  properties:
                    set:
                      description: set is a condition on the traces' states.
                      type: string
                    when:
                      description: when names the state, by the letters that lead
                        to it.
                      type: string
                  required:
                  - set
                  - when
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              message:
                description: message explains the verdict.
                type: string
              method:
                description: method names what gave the verdict, as search.methods
                  does.
                type: string
              observedGeneration:
                default: -1
                description: observedGeneration is the generation that the status
                  describes, or -1 before the first.
                format: int64
                type: integer
              observedRetry:
                description: observedRetry is the value of the retry annotation that
                  the status describes.
                type: string
              proof:
                description: proof says where the checked proof is stored.
                properties:
                  configMaps:
                    description: configMaps are in the object's namespace, in the
                      order of their parts.
                    items:
                      type: string
                    type: array
                    x-kubernetes-list-type: atomic
                  sha256:
                    description: sha256 is the digest of the joined parts.
                    type: string
                required:
                - configMaps
                - sha256
                type: object
              ranks:
                description: ranks show that runs leave the loops of the automaton.
                items:
                  description: Rank is a function that never rises, and cannot fall
                    for ever.
                  properties:
                    by:
                      description: by is the least amount by which it falls.
                      type: string
                    falls:
                      description: falls is the condition of the steps on which it
                        falls.
                      type: string
                    values:
                      description: values are the function, or one for each state
                        of the automaton's loop.
                      items:
                        type: string
                      type: array
                      x-kubernetes-list-type: atomic
                  required:
                  - by
                  - falls
                  - values
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              reason:
                description: reason is the cause of the verdict in one word.
                type: string
              searches:
                description: searches counts the searches that the verification needs.
                properties:
                  found:
                    description: found is the number that found what they looked for.
                    format: int32
                    maximum: 2147483647
                    minimum: -2147483648
                    type: integer
                  running:
                    description: running is the number that have begun and not ended.
                    format: int32
                    maximum: 2147483647
                    minimum: -2147483648
                    type: integer
                  total:
                    description: total is the number of searches wanted so far.
                    format: int32
                    maximum: 2147483647
                    minimum: -2147483648
                    type: integer
                required:
                - found
                - running
                - total
                type: object
              verdict:
                description: verdict is Verified, Violated, Inconclusive or Invalid.
                  It is empty while work goes on.
                type: string
              warnings:
                description: warnings say why the verdict may not mean what it seems
                  to.
                items:
                  type: string
                type: array
                x-kubernetes-list-type: atomic
              witnesses:
                description: witnesses say what the existential traces do.
                items:
                  description: Witness is what one existential trace does, always
                    or in one state of the automaton.
                  properties:
                    foresees:
                      description: foresees says what the witness knows of the future
                        of other traces. Such a witness is no controller.
                      items:
                        type: string
                      type: array
                      x-kubernetes-list-type: atomic
                    inputs:
                      description: inputs give the inputs of each step, as hints would.
                      items:
                        type: string
                      type: array
                      x-kubernetes-list-type: atomic
                    keeps:
                      description: keeps is a condition that the witness keeps, and
                        that makes its inputs and states legal.
                      type: string
                    starts:
                      description: starts give the initial states, as hints would.
                      items:
                        type: string
                      type: array
                      x-kubernetes-list-type: atomic
                    tabled:
                      description: tabled says that the inputs come from a table in
                        the proof. hyperbarrier check --controller writes it as CSV.
                      type: boolean
                    trace:
                      description: trace is the name of the trace.
                      type: string
                    when:
                      description: when names the state of the automaton, by the letters
                        that lead to it. It is empty if the witness has one mode.
                      type: string
                  required:
                  - trace
                  type: object
                type: array
                x-kubernetes-list-type: atomic
            type: object
        required:
        - spec
        type: object
    served: true
    storage: true
    subresources:
      status: {}
