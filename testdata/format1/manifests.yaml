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
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: wavy-bound
spec:
  system:
    dynamics:
      - x' = x
      - y' = y
    initial: 0 <= x <= 3 && 0 <= y <= 3
  formula: forall p. sin(x[p]*y[p]) + cos(x[p] + y[p])*exp(-x[p]) + atan(y[p])/(1 + x[p]) <= 1.62
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: start-at-pi
spec:
  system:
    dynamics:
      - x' = x + sin(x)/2
    initial: x == pi/3
  formula: forall p. G x[p] <= 2.5
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: logistic-cells
spec:
  system:
    dynamics:
      - x' = 3.8*x*(1 - x)
    initial: x in [0.3, 0.4]
  formula: forall p. G x[p] in [0.17, 0.96]
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: jumping-cells
spec:
  system:
    dynamics:
      - x' = if x <= 1 then 1.9*x else x - 0.9 + cos(x)/100
    initial: x in [0.2, 1.5]
  formula: forall p. G x[p] in [0.09, 1.95]
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: filter-gain
spec:
  system:
    dynamics:
      - a' = 1.5*a - 0.7*b + w
      - b' = a
    inputs: abs(w) <= 1
    initial: a == 0 && b == 0
  formula: forall p. G abs(a[p]) <= 9.3
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: tube-to-rest
spec:
  system:
    dynamics:
      - x' = x - 1
    initial: 0 <= x <= 1
  formula: forall p. G x[p] <= 5
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: tabled-control
spec:
  system:
    dynamics:
      - x' = 3*x/2 + w
    inputs: -1 <= w <= 1
    initial: x == 0
  formula: exists p. G abs(x[p]) <= 1.1
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: tanh-sector
spec:
  system:
    dynamics:
      - x' = y
      - y' = x
  formula: forall p. G tanh(x[p])*(x[p] - tanh(x[p])) >= 0
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: sine-slope-product
spec:
  system:
    dynamics:
      - x' = y
      - y' = x
  formula: forall p. G (sin(x[p]) - sin(y[p]))^2 <= (x[p] - y[p])^2
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: clock-wraps
spec:
  system:
    dynamics:
      - c' = mod(c + 1, 5)
    initial: c == 0
  formula: forall p. G F c[p] == 0
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: hinted-cosine
spec:
  system:
    dynamics:
      - x' = cos(x)
    initial: x in [0, 1]
  hints:
    invariants:
      - exp(x[p]) <= 3
  formula: forall p. G x[p] <= 1.5
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: phase-locks
spec:
  system:
    dynamics:
      - a' = a + 0.1
  formula: forall p. forall q. abs(a[p] - a[q]) <= 1 -> G sin(a[p] - a[q])^2 <= 0.75
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: sine-forgets
spec:
  system:
    dynamics: ["x' = 0.5*x + 0.3*sin(x) + w"]
    inputs: w in Real
  formula: forall p. forall q. (abs(x[p] - x[q]) <= 1 && G w[p] == w[q]) -> G abs(x[p] - x[q]) <= 1
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: upright-pendulum
spec:
  system:
    sampling: Euler(0.02)
    dynamics:
      - dth/dt = om
      - dom/dt = -9.81*sin(th) - 30*(th - pi) - 10*om + w
    inputs: abs(w) <= 1
    initial: abs(th - pi) <= 0.2 && om == 0
  formula: forall p. G abs(th[p] - pi) <= 0.5
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: euler-pendulum
spec:
  system:
    sampling: Euler(0.05)
    dynamics:
      - dth/dt = om
      - dom/dt = -9.81*sin(th) - 2*om
    initial: th in [-0.5, 0.5] && om == 0
  formula: forall p. G abs(th[p]) <= 0.7
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: between-two-envelopes
spec:
  systems:
    low:
      dynamics: ["z' = z/2"]
      initial: z == 1
      domain: z in [0, 1]
    plant:
      dynamics: ["x' = x/2 + w"]
      inputs: w in [0.5, 1.5]
      initial: x == 2
      domain: x in [1, 3]
    high:
      dynamics: ["x' = 7 - x"]
      initial: x == 4
      domain: x in [3, 4]
  predicates:
    between: z[l] <= x[p] <= x[h]
  formula: forall l in low. forall p in plant. forall h in high. G between
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: kuramoto-pair
spec:
  system:
    dynamics:
      - a' = a + 0.11 + 0.2*sin(b - a)
      - b' = b + 0.1 + 0.2*sin(a - b)
    initial: abs(a - b) <= 1
  formula: forall p. F G abs(a[p] - b[p]) <= 0.1
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: shared-parts
spec:
  system:
    dynamics:
      - x' = sum(max(x - i/20, 0) - max(x - i/20 - 0.01, 0) for i in 1..16) + (x^2 + x)^40/2^42
    initial: 0 <= x <= 1
  formula: forall p. G x[p] <= 1 && G x[p] >= -1
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: runge-kutta
spec:
  system:
    dynamics:
      - dx/dt = -sin(x) - hold(x^3)
    sampling: RK4(0.25)
    initial: 0 <= x <= 1
  formula: forall p. G abs(x[p]) <= 1
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: slanting-cells
spec:
  system:
    dynamics:
      - x' = x + 0.1*y
      - y' = y + 0.1*((1 - x^2)*y - x)
    initial: x in [1, 1.2] && y == 0
  formula: forall p. G F x[p] <= -1
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: any-growth
spec:
  system:
    dynamics:
      - x' = x + g*(1 + w)
      - g' = 1.5*g
    inputs: -0.5 <= w <= 1
    initial: g > 0
  formula: forall p. F x[p] >= 7
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: lamp-stays-dark
spec:
  system:
    dynamics:
      - lamp' = switch
    inputs: switch*(switch - 1) == 0
    initial: lamp == 0
  formula: forall p. exists q. (G lamp[q] <= lamp[p]) && F lamp[q] == 1
  expect: Violated
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: token-catches-up
spec:
  system:
    dynamics:
      - token' = if go == 1 then mod(token + 1, 5) else token
    inputs: go in {0, 1}
    initial: token in 0..4
    domain: token in 0..4
  formula: forall p. exists q. token[q] == 0 && ((G F go[p] == 1) -> F G token[q] == token[p])
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: lamp-foresees
spec:
  system:
    dynamics:
      - lamp' = switch
    inputs: switch*(switch - 1) == 0
    initial: lamp == 0
  formula: forall p. exists q. X G (lamp[q] == 1 <-> G F lamp[p] == 1)
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: lead-the-sine
spec:
  system:
    dynamics:
      - x' = 0.5*sin(x) + tanh(w)
    inputs: -1 <= w <= 1
    initial: -2 <= x <= 2
  formula: forall p. exists q. G (x[q] > 0.5 <-> X x[p] > 0.5)
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: lead-restricted
spec:
  system:
    dynamics:
      - x' = x + w
    inputs: -1 <= w <= 1
    domain: -3 <= x <= 3
    domainPolicy: Restrict
  formula: forall p. exists q. G (x[q] > 1 <-> X x[p] > 1)
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: will-it-again
spec:
  system:
    dynamics:
      - x' = 0.5*x + w
      - flag' = u
    inputs: -1 <= w <= 1 && -1 <= u <= 1
    initial: x == 0 && -1 <= flag <= 1
  formula: forall p. exists q. G (flag[q] > 0 <-> F x[p] > 1)
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: final-value
spec:
  system:
    dynamics:
      - x' = if t < 5 then x + w else x
      - t' = min(t + 1, 5)
      - guess' = guess
    inputs: -1 <= w <= 1
    initial: x == 0 && t == 0
  formula: forall p. exists q. G (t[p] >= 5 -> guess[q] == x[p])
---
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
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: periodic-reset
spec:
  system:
    dynamics:
      - c' = if c == 19 then 0 else c + 1
      - x' = if c == 19 then 0.1*x else 1.05*x + w
    inputs: abs(w) <= 0.1
    initial: c == 0 && abs(x) <= 1
  formula: forall p. G abs(x[p]) <= 7
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: three-counters
spec:
  system:
    dynamics:
      - a' = if a == 5 then 0 else if s == 0 then a + 1 else a
      - b' = if b == 5 then 0 else if s == 1 then b + 1 else b
      - d' = if d == 5 then 0 else if s == 2 then d + 1 else d
      - x' = 0.8*x + 0.1*(a + b - d) + w
    inputs: s in {0,1,2} && abs(w) <= 0.1
    initial: a == 0 && b == 0 && d == 0 && x == 0
    domain: a in 0..5 && b in 0..5 && d in 0..5
  formula: forall p. forall q. G s[p] == s[q] -> G abs(x[p] - x[q]) <= 1.2
