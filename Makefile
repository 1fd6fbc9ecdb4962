GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build test lint paper

build:
	go build -o bin/tailwise ./cmd/tailwise

test:
	go test ./...

lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet ./...
	go run $(GOLANGCI_LINT) run ./...

# The paper's studies, 30 replicates each. docs/paper.md discusses the results.
paper: build
	for study in ridge additive borehole_paper piston_paper; do \
		bin/tailwise run pipelines/$$study.hcl --replicates 30 || exit 1; \
	done
