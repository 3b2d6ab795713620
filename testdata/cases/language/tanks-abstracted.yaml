# truth: holds
# want: Verified
# why: The sum of the two levels follows the law of the one, under the sum of the two inflows.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: tanks-abstracted
spec:
  constants: [a = 0.5]
  systems:
    tanks:
      definitions: ["total = h[1] + h[2]"]
      dynamics: ["h' = [a - 0.1, 0.2; 0.1, a - 0.2]*h + u"]
      inputs: u in [0, 1]^2
      initial: h in [0, 1]^2
    lumped:
      dynamics: ["total' = a*total + inflow"]
      inputs: inflow in [0, 2]
      initial: total in [0, 2]
  formula: forall p in tanks. exists q in lumped. G total[p] == total[q]
