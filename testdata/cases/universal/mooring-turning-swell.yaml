# truth: fails
# want: Violated
# why: A narrow violation with a disc of inputs. The step is 0.9 times a rotation. Inputs of length
# 0.1, each aimed so that it points along x at step 60, give x = 1 - 0.9^60 > 0.998. A constant
# input never gets past 0.25.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: mooring-turning-swell
spec:
  system:
    dynamics:
      - x' = 0.54*x - 0.72*z + sx
      - z' = 0.72*x + 0.54*z + sz
    inputs: sx^2 + sz^2 <= 0.01
    initial: x == 0 && z == 0
  formula: forall p. G x[p] <= 0.99
