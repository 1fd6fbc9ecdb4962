GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

PYTHON_FILES = $(shell git ls-files --cached --others --exclude-standard '*.py')

FUZZTIME ?= 2m
PREFIX ?= /usr/local
# Outside git there is none, and the binary reports what Go recorded.
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
STAMP = -X github.com/tailwise-uq/tailwise/cmd/tailwise/internal/cli.stamp=$(VERSION)

.PHONY: bench build dist fuzz install lint lint-python paper release survey survey-limits test test-integration test-race

# Go would turn cgo off where it finds no C compiler, and build a tailwise that has no store.
build:
	CGO_ENABLED=1 go build -ldflags '$(STAMP)' -o bin/tailwise ./cmd/tailwise

release:
	CGO_ENABLED=1 go build -trimpath -ldflags '-s $(STAMP)' -o bin/release/tailwise ./cmd/tailwise

# What a release holds. Go's own resolver and list of users stand in for the C library's, which load shared objects.
# musl gives a thread 128 KiB of stack unless told otherwise, too little for SQLite on a deeply nested query.
STATIC = -tags netgo,osusergo,sqlite_omit_load_extension \
	-ldflags '-s $(STAMP) -linkmode external -extldflags "-static -Wl,-z,stack-size=8388608"'
BINARIES = bin/release/linux-amd64/tailwise bin/release/linux-arm64/tailwise bin/release/windows-amd64/tailwise.exe
.PHONY: $(BINARIES)

bin/release/linux-amd64/tailwise:
	.ci/install musl-tools
	GOOS=linux GOARCH=amd64 CGO_ENABLED=1 CC=x86_64-linux-musl-gcc go build -trimpath $(STATIC) -o $@ ./cmd/tailwise

# Debian has no cross compiler for musl, so this one holds glibc.
bin/release/linux-arm64/tailwise:
	.ci/install gcc-aarch64-linux-gnu libc6-dev-arm64-cross
	GOOS=linux GOARCH=arm64 CGO_ENABLED=1 CC=aarch64-linux-gnu-gcc go build -trimpath $(STATIC) -o $@ ./cmd/tailwise

bin/release/windows-amd64/tailwise.exe:
	.ci/install gcc-mingw-w64-x86-64-win32:x86_64-w64-mingw32-gcc
	GOOS=windows GOARCH=amd64 CGO_ENABLED=1 CC=x86_64-w64-mingw32-gcc go build -trimpath -ldflags '-s $(STAMP)' -o $@ ./cmd/tailwise

install: release
	mkdir -p "$(DESTDIR)$(PREFIX)/bin"
	install -m 755 bin/release/tailwise "$(DESTDIR)$(PREFIX)/bin/tailwise"

dist: $(BINARIES)
	.ci/install zip:zip
	.ci/dist bin/release '$(or $(VERSION),devel)' dist

test:
	go test -timeout 30m ./...

# All tests of what schedules, stores and runs programs; of the mathematics, those that vary the cores.
test-race:
	go test -race -timeout 30m ./engine/... ./store/... ./cmd/tailwise/internal/terminal/... \
		$$(go list ./stages/... | grep -E '/(dispatch|executor|parallel|simulator|slurm)(/|$$)')
	go test -race -run 'Cores|Threads' $$(grep -rlE '^func Test\w*(Cores|Threads)' --include '*_test.go' ./stages | xargs -n 1 dirname | sort -u)

# Each fuzz target in turn. Go saves an input that fails under testdata/fuzz, where make test runs it.
fuzz:
	grep -rE '^func Fuzz' --include '*_test.go' . | sed -E 's|/[^/]*:func (Fuzz[[:alnum:]_]*).*| \1|' | sort | \
		while read -r package target; do \
			go test "$$package" -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 20x || exit 1; \
		done

# Needs root, to install the programs and to start a Slurm of its own, which has no network.
test-integration:
	.ci/install ngspice calculix-ccx:ccx slurm-wlm munge iproute2 python3:python3 git:git chromium:chromium
	.ci/install unzip:unzip groff-base:groff qemu-user:qemu-aarch64 python3-pandas
	go mod download
	go test -tags integration -count 1 -timeout 45m ./cmd/... ./stages/internal/strictmath
	.ci/with-slurm go test -tags integration -count 1 -timeout 20m -parallel 12 -run '^TestIntegration' -v ./pipelines

lint: lint-python
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet -tags integration ./...
	GOOS=darwin GOARCH=arm64 CGO_ENABLED=0 go vet ./...
	GOOS=windows GOARCH=amd64 CGO_ENABLED=0 go vet ./...
	go run $(GOLANGCI_LINT) run --build-tags integration ./...

lint-python:
	.ci/install mypy:mypy python3-numpy nodejs:node npm:npm
	cd .ci/ruff && npm install --silent --no-audit --no-fund --ignore-scripts
	node .ci/ruff/check.js $(PYTHON_FILES)
	mypy --strict --cache-dir /dev/null $(foreach file,$(PYTHON_FILES),$(if $(findstring /testdata/,$(file)),,$(file)))

# The paper's studies, 30 replicates each. docs/internals/paper.md discusses the results.
paper: build
	for study in ridge additive borehole_paper piston_paper; do \
		bin/tailwise run pipelines/$$study.hcl --replicates 30 || exit 1; \
	done

# extremum on every test function, 10 seeds each. pipelines/survey_test.go explains the columns, and the flags that FLAGS may add.
survey:
	go test ./pipelines -count 1 -timeout 0 -run '^TestSurvey$$' -v -survey all -seeds 10 -check $(FLAGS)

# Probabilities of passing a limit, against their reference values; docs/reference/accuracy.md explains the table.
survey-limits:
	go test ./pipelines -count 1 -timeout 0 -run '^Test(LimitSurvey|QuantilesFromAHundredRuns)$$' -v -limits benchmark,development,fresh -seeds 10 $(FLAGS)

# tailwise beside its peers; ROWS="lars rerun" picks rows. docs/reference/speed.md explains them.
bench: build
	.ci/install python3-numpy python3-scipy libopenblas0-pthread python3-threadpoolctl \
		python3-openturns python3-sklearn snakemake time
	go test -c -o bin/stages.test ./stages
	env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE /usr/bin/python3 -B pipelines/bench/main.py $(ROWS)
