export CGO_ENABLED := 0

GOLANGCI_LINT_VERSION := v2.15.0
PINNED_LINT := bin/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
GOLANGCI_LINT ?= $(PINNED_LINT)

.PHONY: help build run test test-cluster lint clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-13s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

build: ## Build bin/remit
	go build -o bin/remit ./cmd/remit

run: build ## Serve a demo tenant, and print a token and calls to paste
	bin/remit serve --demo

test: ## Run the tests; with REMIT_TEST_DATABASE_URL set, on PostgreSQL too
	go test -timeout 30m ./...

test-cluster: ## Run the tests that need Docker; with REMIT_TEST_LOCAL_IMAGES=1, pull no image
	go test -tags cluster -count 1 -parallel 4 -timeout 30m -v ./internal/clustertest

lint: $(filter $(PINNED_LINT),$(GOLANGCI_LINT)) ## Run golangci-lint; GOLANGCI_LINT names one that is installed
	"$(GOLANGCI_LINT)" run

$(PINNED_LINT):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)

clean: ## Remove bin/; the data directory stays
	rm -rf bin
