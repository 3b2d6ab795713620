apiVersion: v2
name: hyperbarrier
description: Proves or refutes HyperLTL properties of discrete-time systems.
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.31.0-0"
