# truth: holds
# want: Verified
# why: the least value of the six-hump camel is -1.0316
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: camel-in-other-units
spec:
  system:
    dynamics:
      - x' = x
      - y' = y
  formula: "forall p. G (4*(x[p]/1000)^2 - 2.1*(x[p]/1000)^4 + (x[p]/1000)^6/3 + x[p]*y[p]/10 - 4*(100*y[p])^2 + 4*(100*y[p])^4 >= -1.04)"
