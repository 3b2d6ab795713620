# truth: holds
# want: Verified
# why: the switch first lets the current rise, and then alternates so as to charge the capacitor.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: boost-converter-settles
spec:
  system:
    dynamics:
    - i' = if s == 0 then i + 0.25*(-0.05/3*i + 1/3) else i + 0.25*(-(0.05 + 0.005/1.005)/3*i - v/(5*3*1.005) + 1/3)
    - v' = if s == 0 then v - 0.25*v/(70*1.005) else v + 0.25*(5*i/(70*1.005) - v/(70*1.005))
    inputs: s in {0, 1}
    initial: i == 0.7 && v == 5.4
  formula: exists q. G (i[q] in [0.65, 1.65] && v[q] in [4.95, 5.95]) && F G (i[q] in [1.1, 1.6] && v[q] in [5.4, 5.9])
