//go:build integration

package strictmath

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// goForArm64 runs the go command for that processor, and returns all that it wrote.
func goForArm64(t *testing.T, args ...string) string {
	t.Helper()
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0")
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v; use make test-integration\n%.4000s", err, output)
	}
	return string(output)
}

func TestPointsKeepTheirBitsOnOtherProcessors(t *testing.T) {
	test := []string{"test", "-trimpath", "-vet", "off", "-count", "1", "-v", "-run", "^TestBitsAreFixed$", "../law"}
	withoutFMA, err := exec.Command("go", append(test, "-exec", "env GODEBUG=cpu.fma=off")...).CombinedOutput()
	for processor, output := range map[string]string{
		"amd64 without FMA": string(withoutFMA),
		"arm64":             goForArm64(t, append(test, "-exec", "qemu-aarch64")...),
	} {
		if !strings.Contains(output, "--- PASS: TestBitsAreFixed ") {
			t.Errorf("%s: %v\n%s", processor, err, output)
		}
	}
}

func TestStrictFilesHaveNoFusedProductOnArm64(t *testing.T) {
	sources := strictSources(t)
	args := []string{"build", "-trimpath", "-gcflags=-S"}
	for _, pattern := range strictFiles {
		args = append(args, "../"+filepath.Dir(pattern))
	}
	listing, asked := goForArm64(t, slices.Compact(args)...), 0
	for line := range strings.Lines(listing) {
		if !strings.Contains(line, "MADDD") && !strings.Contains(line, "MSUBD") {
			continue
		}
		place := regexp.MustCompile(`stages/internal/(\S+\.go):(\d+)`).FindStringSubmatch(line)
		if place == nil || sources["../"+place[1]] == nil {
			continue
		}
		number, _ := strconv.Atoi(place[2])
		if text := sources["../"+place[1]][number-1]; strings.Contains(text, "math.FMA(") {
			asked++
		} else {
			t.Errorf("%s:%d fuses a product; wrap it in float64(): %s", place[1], number, strings.TrimSpace(text))
		}
	}
	if asked == 0 {
		t.Error("the listing does not show even the fused products of Exp")
	}
}
