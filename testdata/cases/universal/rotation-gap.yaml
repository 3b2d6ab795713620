# truth: holds
# want: Verified
# why: A rotation keeps the distance between two runs with equal inputs. There is no margin.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: rotation-gap
spec:
  system:
    dynamics:
      - x' = 0.6*x - 0.8*y + u
      - y' = 0.8*x + 0.6*y
    inputs: -1 <= u <= 1
  formula: forall p. forall q. (abs(x[p] - x[q]) <= 0.3 && abs(y[p] - y[q]) <= 0.4 && G u[p] == u[q]) -> G abs(x[p] - x[q]) <= 0.5
