# One setting for every build, so that they all share a cache.
export CGO_ENABLED := 0

.PHONY: build generate lint test e2e

build:
	go build -o bin/hyperbarrier .

generate:
	hack/generate

lint:
	go vet -tags e2e ./...
	folder=$$(hack/tool golangci-lint) && "$$folder/golangci-lint" run --allow-serial-runners ./...
	@fresh=$$(mktemp -d) && trap 'rm -rf "$$fresh"' EXIT && hack/generate "$$fresh" && \
	for file in $$(cd "$$fresh" && find . -type f); do \
		diff -u "$$file" "$$fresh/$$file" || { echo "$$file is stale: run make generate"; exit 1; }; \
	done

test:
	@test -n "$$HYPERBARRIER_DATA" || echo "SKIPPED: the tests on SDPLIB and the LTL patterns, since HYPERBARRIER_DATA is not set"
	folder=$$(hack/tool etcd kube-apiserver) && KUBEBUILDER_ASSETS="$$folder" go test ./...

# The test is compiled first, because the cluster's namespace has no network to fetch modules over.
e2e:
	go test -c -tags e2e -o bin/e2e.test ./test/e2e
	hack/with-cluster bin/e2e.test -test.v -test.timeout 15m
