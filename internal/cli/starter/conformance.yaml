# Conformance: whatever the new controller does, the old one could have done nearly the same, under the same load.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: conformance
spec:
  # Constants and predicates serve every system.
  constants:
    - tolerance = 0.25
  # Named systems stand in place of system. Each has its own states, inputs and definitions.
  systems:
    old:
      definitions:
        - u = -0.5*x
      dynamics:
        - x' = x + u + load
      inputs: load in [-0.5, 0.5]
      initial: x in [-1, 1]
    new:
      definitions:
        - u = -0.6*x
      dynamics:
        - x' = x + u + load
      inputs: load in [-0.5, 0.5]
      initial: x in [-1, 1]
  # For each run p of the new loop, there is a run q of the old. G means "at every step".
  formula: forall p in new. exists q in old. G (load[q] == load[p] && abs(x[p] - x[q]) <= tolerance)
