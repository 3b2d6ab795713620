# truth: fails
# want: Violated
# why: From K = 320.5, K rises by at least 0.01*20.5^2 - 4 = 0.2025 at every step whatever the
# cooling, so it passes 400. Starts up to 320 can be held.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: reactor-point-of-no-return
spec:
  system:
    dynamics:
      - K' = K + 0.01*(K - 300)^2 - cool
    inputs: 0 <= cool <= 4
    initial: 305 <= K <= 320.5
  formula: forall p. exists q. K[q] == K[p] && G K[q] <= 400
