# A solver reads its task from a volume and answers through the kubelet, so it needs no network.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: hyperbarrier-solvers
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/managed-by: hyperbarrier
  policyTypes: [Ingress, Egress]
