//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"
)

const trivialStudy = `
input "a" { distribution = uniform(0, 1) }
model "m" {
  command = ["echo", "${a}"]
  output "y" { pattern = "(\\S+)" }
}
sample "s" { n = %d }
evaluate "e" {
  from  = sample.s
  model = model.m
}`

// BenchmarkOverhead times cold runs of a trivial program, and xargs starting as
// many. Run it with -benchtime 1x.
func BenchmarkOverhead(b *testing.B) {
	jobs := strconv.Itoa(runtime.GOMAXPROCS(0))
	timed := func(cmd *exec.Cmd) time.Duration {
		start := time.Now()
		if err := cmd.Run(); err != nil {
			b.Fatal(cmd, err)
		}
		return time.Since(start)
	}
	cold := func(n int) time.Duration {
		study := filepath.Join(b.TempDir(), "study.hcl")
		if err := os.WriteFile(study, fmt.Appendf(nil, trivialStudy, n), 0o666); err != nil {
			b.Fatal(err)
		}
		return timed(exec.Command("tailwise", "run", "-j", jobs, study))
	}
	var bare, small, large time.Duration
	for b.Loop() {
		xargs := exec.Command("xargs", "-P", jobs, "-n", "1", "echo")
		xargs.Stdin = strings.NewReader(strings.Repeat("0.1234567890123456\n", 2000))
		bare, small, large = bare+timed(xargs), small+cold(2000), large+cold(20000)
	}
	b.ReportMetric(small.Seconds()/bare.Seconds(), "x-xargs")
	b.ReportMetric(small.Seconds()*1e6/2000/float64(b.N), "µs/run-at-2k")
	b.ReportMetric(large.Seconds()*1e6/20000/float64(b.N), "µs/run-at-20k")
}
