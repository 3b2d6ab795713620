---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: room-robustness
spec:
  constants:
    - tau = 5
    - ae = 0.008
    - ah = 0.0036
    - Te = 15
    - Th = 55
    - c1 = -0.0024
    - c2 = 0.5357
  system:
    dynamics:
      - T' = T + tau*ae*(Te - T) + tau*ah*(Th - T)*(c1*T + c2)
    domain: 20 <= T <= 35
  predicates:
    nominal: T == 21
    near: 20.5 <= T <= 21.5
    safe: 20 <= T <= 25
  formula: forall p. forall q. (nominal[p] && near[q]) -> G (safe[p] && safe[q])
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: two-rooms
spec:
  system:
    dynamics:
      - x' = 0.725*x + 0.25*y + 0.375
      - y' = 0.25*x + 0.71*y + 0.6
    domain: 10 <= x <= 30 && 10 <= y <= 30
    initial: 18 <= x <= 19.75 && 18 <= y <= 19.75
  predicates:
    hot: 22 <= x <= 23 && 22 <= y <= 23
  formula: forall p. G !hot[p]
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: vehicle-opacity
spec:
  constants:
    - dt = 1
    - delta = 0.15
  system:
    dynamics:
      - s' = s + dt*v + dt^2/2*w
      - v' = v + dt*w
    inputs: -0.04 <= w <= 0.04
    domain: 0 <= s <= 8 && 0 <= v <= 0.6
    domainPolicy: Restrict
  predicates:
    secret: s <= 1
    close: abs(v[p] - v[q]) <= delta
  formula: forall p. exists q. secret[p] -> (!secret[q] && G close)
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: two-strategies
spec:
  system:
    dynamics:
      - x' = w
    inputs: -2 <= w <= 2
    initial: -2 <= x <= 2
  formula: forall p. exists q. (x[p] >= 0 -> X G x[q] >= 1) && (x[p] < 0 -> X G x[q] <= -1)
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: march
spec:
  system:
    dynamics:
      - x' = x + w
    inputs: 0.1 <= w <= 0.2
    initial: 0 <= x <= 1
  formula: forall p. x[p] >= 0 U x[p] >= 10
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: late-peak
spec:
  system:
    dynamics:
      - x' = 0.9*x
      - y' = 11/9*x*y
    initial: 0 <= x <= 5 && 0 <= y <= 0.00025
  formula: forall p. G y[p] <= 150
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: flip-persists
spec:
  system:
    dynamics:
      - x' = -x
    initial: 1 <= x <= 2
  formula: forall p. F G x[p] > 0
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: never-zero
spec:
  system:
    dynamics:
      - x' = x/2
    initial: 1 <= x <= 2
  formula: forall p. F x[p] <= 0
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: bias-exposed
spec:
  system:
    dynamics:
      - x' = x + b + w
      - b' = b
    inputs: -0.1 <= w <= 0.1
    initial: -1 <= x <= 1 && 0 <= b <= 1
  predicates:
    secret: b >= 0.9
    public: b <= 0.5
  formula: forall p. exists q. secret[p] -> (public[q] && G abs(x[p] - x[q]) <= 1)
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: halving-gap
spec:
  system:
    dynamics:
      - x' = x/2
    domain: 0 <= x <= 3
    initial: 2 <= x <= 2.3
  formula: forall p. G !(1.6 <= x[p] <= 1.9)
