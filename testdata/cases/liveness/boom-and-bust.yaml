# truth: fails
# want: Violated
# why: [500, 520] maps into [798.72, 800], which maps into [512, 514.5]. The run from 510 alternates
# between the two for ever, and never settles near the fixed point 687.5.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: boom-and-bust
spec:
  system:
    dynamics:
      - pop' = 3.2*pop*(1 - pop/1000)
    initial: 400 <= pop <= 600
  formula: forall p. F G (600 <= pop[p] <= 750)
