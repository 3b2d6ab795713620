# truth: holds
# want: Verified
# why: The step commutes with the quarter turn (x, z) -> (-z, x), since its gain depends on the
# radius alone, and both discs are invariant under it. q is p turned by a quarter, inputs included,
# so the two are always orthogonal and of equal length.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: cyclotron-quarter-turn
spec:
  system:
    dynamics:
      - x' = (1 - 0.1*(x^2 + z^2))*(0.6*x - 0.8*z) + ux
      - z' = (1 - 0.1*(x^2 + z^2))*(0.8*x + 0.6*z) + uz
    inputs: ux^2 + uz^2 <= 0.01
    initial: x^2 + z^2 <= 1
  formula: forall p. exists q. G (x[p]*x[q] + z[p]*z[q] == 0 && x[p]^2 + z[p]^2 == x[q]^2 + z[q]^2)
