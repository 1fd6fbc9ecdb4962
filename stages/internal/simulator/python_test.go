package simulator

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"
)

// systemPython is Debian's, which has NumPy.
const systemPython = "/usr/bin/python3"

// function is a model of b and a with the output y, whose code is in sim.py.
func function(t testing.TB, code string) Spec {
	spec := shell(t, "")
	write(t, spec.Dir, "sim.py", code)
	spec.Command, spec.Python, spec.Interpreter = nil, "sim.py:f", systemPython
	return spec
}

// atEach returns the points with b = 0.5 and a = 0, 1, and so on.
func atEach(n int) (points [][]float64) {
	for a := range n {
		points = append(points, []float64{0.5, float64(a)})
	}
	return points
}

func TestPythonReturns(t *testing.T) {
	for outputs, cases := range map[string][][2]string{
		"y": {
			{"b + 0.1", "[0.6]"}, {"np.float32(b)", "[0.5]"}, {"np.int64(7)", "[7]"}, {"np.array(b)", "[0.5]"},
			{"np.array([b])", "[0.5]"}, {"np.bool_(True)", "[1]"}, {"{'y': np.float64(b), 'log': object()}", "[0.5]"},
			{"np.full(1, a).dtype == float", "[1]"}, {"None", "returned None"}, {"np.nan", "not a finite"},
			{"1j", "not a number"}, {"np.ma.masked", "None"}, {"[1, 2]", "not a number"}, {"{'x': 1}", `dict are "x"`},
		},
		"y x": {
			{"1, np.float32(2)", "[1 2]"}, {"np.array([1, 2])", "[1 2]"}, {"{'x': 2, 'y': 1}", "[1 2]"},
			{"namedtuple('R', 'x y')(2, 1)", "[1 2]"}, {"1", "one value"}, {"1, 2, 3", "3 values"}, {"{1, 2}", "one value"},
		},
	} {
		code := "import numpy as np\nfrom collections import namedtuple\ndef f(a, b):\n"
		for i, c := range cases {
			code += fmt.Sprintf("    if a == %d: return %s\n", i, c[0])
		}
		spec := function(t, code)
		spec.Outputs = nil
		for name := range strings.FieldsSeq(outputs) {
			spec.Outputs = append(spec.Outputs, Output{Name: name})
		}
		p, records := run(t, spec, atEach(len(cases))...)
		for i, c := range cases {
			expect(t, p, records[i], c[1])
		}
	}
}

func TestPythonReturnsManyNumbersForOneOutput(t *testing.T) {
	spec := function(t, "def f(a, b): return [[1, 7, 2], [7], [[7, 1]], {'y': (3, 7)}][int(a)]")
	spec.Outputs[0].Match = "max"
	p, records := run(t, spec, atEach(4)...)
	for _, r := range records {
		expect(t, p, r, "[7]")
	}
}

func TestPythonListIsReadAgainInANewOrder(t *testing.T) {
	spec := function(t, "def f(a, b): return a, b")
	spec.Outputs = []Output{{Name: "y"}, {Name: "x"}}
	before, records := run(t, spec)
	spec.Outputs = []Output{{Name: "x"}, {Name: "y"}}
	after := must(Load(spec))
	if before.Digest() != after.Digest() {
		t.Error("the order of the outputs changed the program")
	}
	expect(t, after, records[0], "[2 1.5]")
}

func TestPythonIntegers(t *testing.T) {
	spec := function(t, "def f(a, b): return 10 * isinstance(a, int) + isinstance(b, int)\ndef g(a: float, b: int): return f(a, b)")
	spec.Integers = []string{"a"}
	for name, want := range map[string]string{"f": "[10]", "g": "[1]"} {
		spec.Python = "sim.py:" + name
		p, records := run(t, spec, []float64{3, 4})
		expect(t, p, records[0], want)
	}
}

// The function returns the number of calls that its process has had.
func TestPythonWorkerLife(t *testing.T) {
	spec := function(t, `import ctypes, os, sys
print("importing")
calls = 0
def f(a, b):
    global calls
    calls += 1
    assert not os.path.exists("left") and sys.stdin.read() == ""
    open("left", "w").close()
    if a == 1:
        print('{"y": -1}')
        os.system("echo from a child")
        ctypes.CDLL(None).printf(b"from C")
        os.chdir("/")
    if a == 2: 1 / 0
    if a == 4: os.kill(os.getpid(), 9)
    if a == 6: sys.exit(0)
    if a == 8: open("sim.py", "a").write("!")
    return calls
`)
	wants := []string{"[1]", "[2]", "raised ZeroDivisionError", "[4]", "signal", "[1]", "exited with code 0", "[1]", "[2]", "[1]"}
	p, records := run(t, spec, atEach(len(wants))...)
	for i, want := range wants {
		expect(t, p, records[i], want)
	}
	if got := string(records[0].Stdout.Head) + "|" + string(records[1].Stdout.Head); got != "|{\"y\": -1}\nfrom a child\nfrom C" {
		t.Errorf("the calls printed %q", got)
	}
	if got := string(records[2].Stderr.Head); !strings.Contains(got, `File "sim.py", line 14, in f`) || strings.Contains(got, workerFile) {
		t.Errorf("the traceback is\n%s", got)
	}
}

func TestPythonRetryAndFailedImport(t *testing.T) {
	spec := function(t, "tries = []\ndef f(a, b):\n    tries.append(a)\n    return 1 / (len(tries) - 1)")
	spec.Retries = 1
	p, records := run(t, spec)
	expect(t, p, records[0], "[1]")
	p, records = run(t, function(t, "import absent\ndef f(a, b): return 1"))
	expect(t, p, records[0], "the import raised ModuleNotFoundError")
}

func TestPythonTimeoutAndStop(t *testing.T) {
	spec := function(t, "import os, time\ndef f(a, b):\n    time.sleep(60 * a)\n    return os.getpid()")
	spec.Timeout = 2 * time.Second
	p, records := run(t, spec, []float64{0, 1}, []float64{0, 0})
	expect(t, p, records[0], "timed out after 2s")
	values, failure := p.Read(records[1])
	if failure != nil || isRunning(int(values[0])) {
		t.Errorf("after the timeout: %v; or the process %v outlived its kit", failure, values)
	}
	kit := must(p.Snapshot(t.TempDir()))
	defer kit.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if records, err := kit.Run(ctx, t.TempDir(), [][]float64{{0, 1}}); !errors.Is(err, context.DeadlineExceeded) || records[0] != nil {
		t.Errorf("a stopped call gave %v, %v", records, err)
	}
}

func TestPythonTracksModules(t *testing.T) {
	spec := function(t, `import os, sys
sys.path.insert(0, os.path.join(os.path.dirname(__file__), "lib"))
import far
from pack import near
def f(a, b):
    import late
    return near.v + far.v + late.v
`)
	modules := map[string]string{"pack/__init__.py": "", "pack/near.py": "from .deep import v", "pack/deep.py": "v = 1", "lib/far.py": "v = 20", "late.py": "v = 300"}
	for name, code := range modules {
		write(t, spec.Dir, name, code)
	}
	p, records := run(t, spec)
	expect(t, p, records[0], "[321]")
	write(t, spec.Dir, "unused.py", "")
	write(t, spec.Dir, "pack/__pycache__/near.pyc", "")
	if must(Load(spec)).Digest() != p.Digest() {
		t.Error("a file that is not imported changed the program")
	}
	for name, code := range modules {
		write(t, spec.Dir, name, code+"\n#")
		was := p
		if p = must(Load(spec)); p.Digest() == was.Digest() {
			t.Errorf("an edit to %s went unnoticed", name)
		}
	}
	if p = must(Load(function(t, "import sys\nsys.path.append('/opt/lab')\ndef f(): pass"))); len(p.BlindSpots()) != 1 {
		t.Errorf("an absolute search path drew %q", p.BlindSpots())
	}
}

func TestMarkedStreamAtEverySplit(t *testing.T) {
	const text = "a MARMARKError\nlate"
	for i := range len(text) {
		var got strings.Builder
		s := newMarkedStream("MARK", &got)
		must(s.Write([]byte(text[:i])))
		must(s.Write([]byte(text[i:])))
		if got.String() != "a MAR" || len(s.replies) != 1 || <-s.replies != "Error" {
			t.Errorf("split at %d, the text is %q, or the reply is wrong", i, got.String())
		}
	}
}

// BenchmarkPython reports the time of 200 points through command over that through python, its start included.
func BenchmarkPython(b *testing.B) {
	spec := function(b, `import json
import numpy as np
def f(a, b):
    return np.sin(a + b * np.arange(100)).sum()
if __name__ == "__main__":
    print(json.dumps({"y": f(**json.load(open("inputs.json")))}))
`)
	script := spec
	script.Python, script.Interpreter, script.Command = "", "", []string{systemPython, "sim.py"}
	var times [2]time.Duration
	for b.Loop() {
		var answers [2]string
		for i, s := range []Spec{spec, script} {
			start := time.Now()
			kit := must(must(Load(s)).Snapshot(b.TempDir()))
			records := must(kit.Run(b.Context(), b.TempDir(), atEach(200)))
			kit.Close()
			times[i] += time.Since(start)
			for _, r := range records {
				values, failure := kit.Read(r)
				if answers[i] += fmt.Sprint(values); failure != nil {
					b.Fatal(failure)
				}
			}
		}
		if answers[0] != answers[1] {
			b.Fatal("the two ways disagree")
		}
	}
	b.ReportMetric(times[0].Seconds()*1e3/float64(200*b.N), "ms/call")
	b.ReportMetric(times[1].Seconds()*1e3/float64(200*b.N), "ms/command")
	b.ReportMetric(float64(times[1])/float64(times[0]), "x-faster")
}

func isRunning(pid int) bool {
	process, err := os.FindProcess(pid)
	return err == nil && process.Signal(syscall.Signal(0)) == nil
}
