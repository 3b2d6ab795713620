# truth: fails
# want: Violated
# why: The domain of guarded does not bind free, which is at 2 after two steps.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: other-side-unrestricted
spec:
  systems:
    guarded:
      dynamics: ["x' = x + w"]
      inputs: abs(w) <= 1
      initial: x == 0
      domain: abs(x) <= 1
      domainPolicy: Restrict
    free:
      dynamics: ["x' = x + u", "age' = min(age + 1, 3)"]
      inputs: abs(u) <= 1
      initial: x == 0 && age == 0
  formula: forall p in guarded. forall q in free. G x[q] <= 1
