# Whatever the high input d does in one run, some run with that d shows the low behaviour of any other.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: noninterference
spec:
  system:
    dynamics:
      - l' = 0.5*l + u + 0.001*h
      - h' = 0.5*h + d
    inputs: -1 <= u <= 1 && -1 <= d <= 1
    initial: -1 <= l <= 1 && -2 <= h <= 2
  formula: forall p. forall q. exists r. G (d[r] == d[p] && u[r] == u[q] && abs(l[r] - l[q]) <= 0.01)
