---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: barriersearches.hyperbarrier.dev
spec:
  group: hyperbarrier.dev
  names:
    categories:
    - hyperbarrier
    kind: BarrierSearch
    listKind: BarrierSearchList
    plural: barriersearches
    shortNames:
    - bs
    singular: barriersearch
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.task
      name: Task
      type: string
    - jsonPath: .status.outcome
      name: Outcome
      type: string
    - jsonPath: .status.degree
      name: Degree
      type: integer
    - jsonPath: .status.time
      name: Time
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].reason
      name: Reason
      priority: 1
      type: string
    - jsonPath: .metadata.annotations.hyperbarrier\.dev/title
      name: Title
      priority: 1
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: BarrierSearch is one search, which runs in a pod.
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
            description: spec is the task. Only solver and suspend may change.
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
              domainUse:
                description: domainUse is Prove (the default), Assume or Ignore. Only
                  a Pairs task reads it.
                enum:
                - Prove
                - Assume
                - Ignore
                type: string
              goal:
                description: |-
                  goal is what any task but Pairs and Domain is about. Pairs may name the formula that they come
                  from, so that its functions are numbered as in the whole proof.
                properties:
                  formula:
                    description: formula is one or more of "forall p." and "exists
                      p.", then an LTL body.
                    maxLength: 262144
                    type: string
                  negate:
                    description: negate asks for a proof that the formula fails. It
                      has no effect on a Refutation or FiniteState task.
                    type: boolean
                required:
                - formula
                type: object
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
              known:
                description: known is what earlier searches have found, as the operator
                  hands it on. It is not trusted, and only spares work. Leave it out.
                maxLength: 131072
                type: string
              pairs:
                description: pairs share one barrier. A Pairs task needs at least
                  one.
                items:
                  description: Pair claims that once from has held, avoid never does.
                  properties:
                    avoid:
                      description: avoid is a condition on the traces' states and
                        inputs.
                      type: string
                    from:
                      description: from is a condition on the traces' states and inputs.
                      type: string
                    timing:
                      description: timing is Always (the default), Later, AfterStart
                        or AtStart.
                      enum:
                      - Always
                      - Later
                      - AfterStart
                      - AtStart
                      type: string
                    while:
                      description: while limits the claim to runs on which it holds
                        at every step between from and avoid. The default is true.
                      type: string
                  required:
                  - avoid
                  - from
                  type: object
                maxItems: 256
                type: array
                x-kubernetes-list-type: atomic
              predicates:
                additionalProperties:
                  type: string
                description: |-
                  predicates are named conditions. One about a single trace is used as name[p]; one that names
                  traces itself is used bare.
                maxProperties: 1000
                type: object
              premises:
                description: premises make a Domain task warn of each one that never
                  holds.
                items:
                  description: Premise is a condition on which a formula makes a claim.
                  properties:
                    atStart:
                      description: atStart says that it is read at the first step
                        alone.
                      type: boolean
                    condition:
                      description: condition is about the traces' states and inputs.
                      type: string
                  required:
                  - condition
                  type: object
                maxItems: 8
                type: array
                x-kubernetes-list-type: atomic
              quantifiers:
                description: quantifiers name the traces, such as "forall p. exists
                  q." or, with systems, "forall p in new.". Pairs and premises need
                  them.
                maxLength: 262144
                type: string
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
                description: solver places the solver pod.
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
              task:
                default: Pairs
                description: task is Pairs (the default), Domain, Strategies, Invariant,
                  Rank, Refutation, Reachability or FiniteState.
                enum:
                - Pairs
                - Domain
                - Strategies
                - Invariant
                - Rank
                - Refutation
                - Reachability
                - FiniteState
                type: string
            type: object
            x-kubernetes-validations:
            - message: system is immutable
              rule: 'has(self.system) ? has(oldSelf.system) && self.system == oldSelf.system
                : !has(oldSelf.system)'
            - message: systems is immutable
              rule: 'has(self.systems) ? has(oldSelf.systems) && self.systems == oldSelf.systems
                : !has(oldSelf.systems)'
            - message: constants is immutable
              rule: 'has(self.constants) ? has(oldSelf.constants) && self.constants
                == oldSelf.constants : !has(oldSelf.constants)'
            - message: predicates is immutable
              rule: 'has(self.predicates) ? has(oldSelf.predicates) && self.predicates
                == oldSelf.predicates : !has(oldSelf.predicates)'
            - message: task is immutable
              rule: 'has(self.task) ? has(oldSelf.task) && self.task == oldSelf.task
                : !has(oldSelf.task)'
            - message: quantifiers is immutable
              rule: 'has(self.quantifiers) ? has(oldSelf.quantifiers) && self.quantifiers
                == oldSelf.quantifiers : !has(oldSelf.quantifiers)'
            - message: pairs is immutable
              rule: 'has(self.pairs) ? has(oldSelf.pairs) && self.pairs == oldSelf.pairs
                : !has(oldSelf.pairs)'
            - message: goal is immutable
              rule: 'has(self.goal) ? has(oldSelf.goal) && self.goal == oldSelf.goal
                : !has(oldSelf.goal)'
            - message: premises is immutable
              rule: 'has(self.premises) ? has(oldSelf.premises) && self.premises ==
                oldSelf.premises : !has(oldSelf.premises)'
            - message: domainUse is immutable
              rule: 'has(self.domainUse) ? has(oldSelf.domainUse) && self.domainUse
                == oldSelf.domainUse : !has(oldSelf.domainUse)'
            - message: search is immutable
              rule: 'has(self.search) ? has(oldSelf.search) && self.search == oldSelf.search
                : !has(oldSelf.search)'
            - message: hints is immutable
              rule: 'has(self.hints) ? has(oldSelf.hints) && self.hints == oldSelf.hints
                : !has(oldSelf.hints)'
            - message: known is immutable
              rule: 'has(self.known) ? has(oldSelf.known) && self.known == oldSelf.known
                : !has(oldSelf.known)'
            - message: a Pairs task needs quantifiers and at least one pair
              rule: self.task != 'Pairs' || has(self.pairs) && size(self.pairs) >
                0 && has(self.quantifiers)
            - message: any task but Pairs and Domain needs a goal, and a Domain task
                takes none
              rule: self.task == 'Pairs' || has(self.goal) == (self.task != 'Domain')
            - message: give exactly one of system and systems
              rule: has(self.system) != has(self.systems)
          status:
            default: {}
            description: status is how the search ended.
            properties:
              barrier:
                description: barrier is the set where the barrier functions are at
                  most 0, in the user's variables.
                type: string
              cause:
                description: cause is SetsOverlap, RunCrosses or NoWitness if the
                  outcome is NotFound and no higher degree can change that.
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
              degree:
                description: degree is the highest degree of a barrier function.
                format: int32
                maximum: 2147483647
                minimum: -2147483648
                type: integer
              evictions:
                description: evictions counts the pods that a node evicted for want
                  of memory or another resource.
                format: int32
                maximum: 2147483647
                minimum: -2147483648
                type: integer
              message:
                description: message says what was found, or what was tried.
                type: string
              observedGeneration:
                default: -1
                description: observedGeneration is the generation that the status
                  describes, or -1 before the first.
                format: int64
                type: integer
              outcome:
                description: outcome is Found, NotFound, TimedOut, Failed, Cancelled
                  or Invalid. It is empty while work goes on.
                type: string
              reruns:
                description: 'reruns counts the Jobs that gave no usable result: it
                  arrived damaged, was rejected, or the solver crashed.'
                format: int32
                maximum: 2147483647
                minimum: -2147483648
                type: integer
              result:
                description: result says where the result is stored.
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
              time:
                description: time is how long the solver searched.
                pattern: ^([0-9]{1,5}(\.[0-9]+)?(ns|us|µs|ms|s|m|h)){1,4}$
                type: string
              warnings:
                description: warnings name the hints that failed and the premises
                  that never hold.
                items:
                  type: string
                type: array
                x-kubernetes-list-type: atomic
              witnesses:
                description: witnesses say what the existential traces do, in the
                  user's variables.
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
