//go:build integration

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// travellingStudy has each way in which arithmetic reaches a run's key. Its program notes every start.
const travellingStudy = `
variable "n" { default = 20 }
variable "budget" { default = 60 }

input "a" { distribution = lognormal({ mean = 2.3, sd = 0.7 }) }
input "b" { distribution = truncated(gamma(2.5, 0.7), 0.1, exp(2.1)) }
input "c" { distribution = beta(2.3, 5.1, sin(0.3), pow(3, 1.3)) }
input "d" { distribution = discrete([1, 2, 4]) }

correlation {
  inputs = ["a", "d"]
  rank   = 0.4
}
correlation {
  inputs  = ["b", "c"]
  pearson = 0.3
}
constraint { condition = log(a) < b + 0.5 }

model "m" {
  command = ["sh", "model.sh", "${a}", "${b}", "${c}", "${d}", "${erf(a / 3) * exp(b / 5)}"]
  output "y" {}
}

sample "plain" { n = var.n }
evaluate "plain" {
  from  = sample.plain
  model = model.m
}
extremum "x" {
  model  = model.m
  budget = var.budget
}
`

const travellingModel = `echo "$@" >>"$STARTS"
awk "BEGIN { printf \"{\\\"y\\\": %.17g}\", $1 * sin($2) + $3 * $3 / $4 + $5 }"
`

func TestCrateIsToppedUpOnArm64(t *testing.T) {
	checkout, err := filepath.Abs(root)
	if err != nil {
		t.Fatal(err)
	}
	home := newDesk(t)
	for name, text := range map[string]string{"study.hcl": travellingStudy, "model.sh": travellingModel} {
		if err := os.WriteFile(filepath.Join(home.dir, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	// The second round is cut short by the budget, and later stages would only slow the emulator.
	const targets = " --target evaluate.plain --target evaluate.x.round2"
	home.sh(`make -C "$1" bin/release/linux-arm64/tailwise; go build -C "$1" -o "$PWD/tailwise" ./cmd/tailwise
		export STARTS=$PWD/starts; ./tailwise run`+targets+`; ./tailwise export -o run.zip`, checkout)

	away := newDesk(t, "ORIGIN="+home.dir, "ARM64="+filepath.Join(checkout, "bin/release/linux-arm64/tailwise"))
	away.sh(`cp "$ORIGIN"/{study.hcl,model.sh} .; qemu-aarch64 "$ARM64" import "$ORIGIN/run.zip"; touch starts`)
	// Ten more plain points, and five more chosen ones.
	output := away.sh(`STARTS=$PWD/starts qemu-aarch64 "$ARM64" run --var n=30 --var budget=65` + targets)
	away.want(output, "15 model runs, 30 reused")
	if starts := strings.Count(away.sh(`cat starts`), "\n"); starts != 15 {
		t.Errorf("the program started %d times, want 15", starts)
	}
}
