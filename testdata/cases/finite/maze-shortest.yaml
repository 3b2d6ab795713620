# truth: holds
# want: Verified
# why: A path leads through the gaps in both walls, so some path is shortest.
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata:
  name: maze-shortest
spec:
  system:
    dynamics:
      - x' = x + dx
      - y' = y + dy
    inputs: dx in {-1, 0, 1} && dy in {-1, 0, 1} && abs(dx) + abs(dy) <= 1
    initial: x == 0 && y == 0
    domain: 0 <= x <= 7 && 0 <= y <= 7 && (x != 3 || y == 7) && (x != 5 || y == 0)
    domainPolicy: Restrict
  predicates:
    home: x == 7 && y == 7
  formula: exists p. forall q. (!home[q]) U home[p]
