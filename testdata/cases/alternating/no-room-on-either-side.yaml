# truth: fails
# want: Violated
# why: p runs to one wall and then to the other, so no partner has room on either side.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: no-room-on-either-side
spec:
  system:
    dynamics:
      - x' = x + u
    inputs: -1 <= u <= 1
    domain: -4 <= x <= 4
    domainPolicy: Restrict
  formula: forall p. exists q. abs(x[p]) <= 1 -> (abs(x[q]) > 1 && G u[p] == u[q])
