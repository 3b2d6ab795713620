# truth: fails
# want: Violated
# why: Pumping the swing, p gets further than a partner with a weaker motor can.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: weak-motor-loses-the-swing
spec:
  systems:
    strong:
      dynamics:
        - a' = a + 0.3*w
        - w' = 0.85*w - 0.3*sin(a) + u
      inputs: -0.1 <= u <= 0.1
      initial: a == 0 && w == 0
    weak:
      dynamics:
        - a' = a + 0.3*w
        - w' = 0.85*w - 0.3*sin(a) + u
      inputs: -0.07 <= u <= 0.07
      initial: a == 0 && w == 0
  formula: forall p in strong. exists q in weak. G abs(a[p] - a[q]) <= 0.15
