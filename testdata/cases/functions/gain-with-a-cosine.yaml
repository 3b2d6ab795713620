# truth: holds
# want: Verified
# why: q copies p but for the secret, which nothing reads.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: gain-with-a-cosine
spec:
  system:
    dynamics:
      - x' = 0.9*x + 0.1*v*cos(a)
      - a' = a + 0.1*w
      - s' = s
    inputs: abs(v) <= 1 && abs(w) <= pi/4
    initial: abs(x) <= 1 && abs(a) <= pi && abs(s) <= 1
  formula: forall p. exists q. s[p] > 0 -> (s[q] <= 0 && G abs(tanh(x[p]) - tanh(x[q])) <= 0.1)
