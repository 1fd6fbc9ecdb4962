package simulator

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func write(t testing.TB, dir, name, text string) {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o777)); err != nil {
		t.Fatal(err)
	}
}

// shell is a model of b and a with the output y, in a folder with an awkward name.
func shell(t testing.TB, script string) Spec {
	dir := filepath.Join(t.TempDir(), `it's "a" $(study)`)
	write(t, dir, "sim.sh", script)
	return Spec{Dir: dir, Command: []string{"sh", "sim.sh"}, Inputs: []string{"b", "a"}, Outputs: []Output{{Name: "y"}}}
}

// run takes the way of a cluster: through a kit on disk, and records as bytes.
func run(t *testing.T, spec Spec, points ...[]float64) (*Program, []*Record) {
	t.Helper()
	if points == nil {
		points = [][]float64{{1.5, 2}}
	}
	p, dir, scratch := must(Load(spec)), t.TempDir(), t.TempDir()
	must(p.Snapshot(dir))
	kit := must(OpenKit(dir))
	if kit.Digest() != p.Digest() {
		t.Fatal("the kit is another program")
	}
	records := must(kit.Run(t.Context(), scratch, points))
	kit.Close()
	for i, r := range records {
		records[i] = must(Decode(r.Encode()))
	}
	if left := must(os.ReadDir(scratch)); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
	return p, records
}

// expect checks a record's values, as printed, or a part of its failure's cause.
func expect(t *testing.T, p *Program, r *Record, want string) (rerun bool) {
	t.Helper()
	values, failure := p.Read(r)
	if failure == nil && fmt.Sprint(values) != want || failure != nil && (want[0] == '[' || !strings.Contains(failure.Cause, want)) {
		t.Errorf("got %v, %v; want %s\n%s", values, failure, want, r.Stderr)
	}
	return failure != nil && failure.Rerun
}

func TestOutputs(t *testing.T) {
	const flood = "yes 'step {1} of many' | head -n 600000; "
	gain := Output{Pattern: `gain\s*=\s*(\S+)`}
	for _, c := range []struct {
		script string
		output Output
		want   string
	}{
		{`echo '{"y": 1}'; printf 'so {\n "s": "}{", "y": 2,\n "n": {"y": 3}, "z": NaN\n} {done}'`, Output{}, "[2]"},
		{`echo '{"y": 1}'; echo '{"y": 2, '`, Output{}, "cut short"},
		{`echo '{"y": 1 2, "n": {"y": 3}}'`, Output{}, "broken"},
		{`echo '{"y": 1}{"z": 1}'`, Output{}, `are "z"`},
		{`echo '{"y": NaN}'`, Output{}, "not a finite"},
		{`echo '{"y": [1]}'`, Output{}, "not a number"},
		{`echo '{"y": 1, "y": 2}'`, Output{}, "more than once"},
		{`echo "{'y': 1}"`, Output{}, "double quotes"},
		{`sed s/b/y/ inputs.json > out`, Output{File: "out"}, "[1.5]"},
		{`true`, Output{File: "stale"}, "no such file"},
		{`mkfifo out`, Output{File: "out"}, "no such file"},
		{`echo gain = 1; echo gain = 1.5D+03`, gain, "[1500]"},
		{`echo gain = 1; echo gain = 2`, Output{Pattern: gain.Pattern, First: true}, "[1]"},
		{`echo gain = -1.5-103`, gain, "[-1.5e-103]"},
		{`echo gain = 1; echo 'gain = ****'`, gain, "overflowed"},
		{`echo gain = 10-200`, gain, "not a number"},
		{`echo gain = 1,5`, gain, "not a number"},
		{`echo gain = 1e999`, gain, "not a finite"},
		{flood + "echo gain = 7; " + flood, gain, "[7]"},
		{flood + `echo '{"y": 7}'; ` + flood, Output{}, "[7]"},
		{`cat; echo gain = 1`, gain, "[1]"},
		{`echo gain = 1; exit 3`, gain, "exit code 3"},
		{`kill -9 $$`, gain, "signal"},
	} {
		t.Run(c.script, func(t *testing.T) {
			spec := shell(t, c.script)
			write(t, spec.Dir, "stale", `{"y": 9}`)
			c.output.Name = "y"
			spec.Outputs, spec.Files, spec.Keep = []Output{c.output}, []string{"*"}, 4096
			p, records := run(t, spec)
			expect(t, p, records[0], c.want)
			if size := len(records[0].Encode()); size > 2*spec.Keep {
				t.Errorf("the record has %d bytes", size)
			}
		})
	}
}

func TestResultsAcrossWindows(t *testing.T) {
	p := must(compilePattern(`gain =\s+(\S+)`, false))
	const result = "gain =\n 12345 {\"y\":\n 12345}\n"
	for _, edge := range []int{window - longestMatch, window} {
		for back := 0; back < len(result); back += 3 {
			s, outputScanners := &stream{keep: minKeep}, []outputScanner{&patternScanner{pattern: p}, &objectScanner{}}
			s.watch(outputScanners[0])
			s.watch(outputScanners[1])
			text := []byte(strings.Repeat("\n", edge-back) + result + strings.Repeat("\n", longestMatch))
			must(s.Write(text[:window]))
			must(s.Write(text[window:]))
			s.end()
			for _, f := range outputScanners {
				if got := f.reading(reader{Output: Output{Name: "y"}}); got.Text != "12345" {
					t.Errorf("%T, %d bytes before %d: %+v", f, back, edge, got)
				}
			}
		}
	}
}

func TestValuesRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 10000 {
		v := numberValue(math.Float64frombits(random.Uint64() &^ (1 << (52 + random.IntN(11)))))
		for _, text := range []string{v.String(), v.dakota()} {
			if back, err := parseNumber(text); err != nil || math.Float64bits(back) != math.Float64bits(float64(v)) {
				t.Fatalf("%b came back from %s as %b, %v", float64(v), text, back, err)
			}
		}
	}
}

func TestTemplatesAndArguments(t *testing.T) {
	spec := shell(t, `cat in/deck; printf '|%s' "$@" "$X"`)
	write(t, spec.Dir, "deck.tpl", "\xff\r\n${b} $${a} $a %{ ${ a:%4d }${format(\"%8.1E\", b)}")
	spec.Templates, spec.Env = map[string]string{"in/deck": "deck.tpl"}, map[string]string{"X": "'${a}'"}
	spec.Command = append(spec.Command, "$(echo no) ${$}${a}")
	p, records := run(t, spec, []float64{0.1, 2}, []float64{0.1, 12345})
	if got, want := records[0].Stdout.String(), "\xff\r\n0.1 ${a} $a %{    2 1.0E-01|$(echo no) $2|'2'"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	expect(t, p, records[1], "in in/deck, a = 12345 takes 5 columns")

	command := must(must(p.Snapshot(t.TempDir())).Prepare(filepath.Join(spec.Dir, "by hand"), records[0].Point))
	if got := must(exec.Command("sh", "-c", command.String()).Output()); string(got) != records[0].Stdout.String() {
		t.Errorf("%s printed %q", command, got)
	}
}

func TestReadAgain(t *testing.T) {
	spec := shell(t, `echo early 1; echo side 5 > side; echo mid 1; yes | head -n 2000; echo mid 2; yes | head -n 2000; echo late 3; echo '{"y": 1, "z": 4}'`)
	spec.Keep = minKeep
	_, records := run(t, spec)
	for _, c := range []struct {
		output Output
		want   string
		rerun  bool
	}{
		{Output{}, "[4]", false},
		{Output{Pattern: `late (\S+)`}, "[3]", false},
		{Output{Pattern: `early (\S+)`, First: true}, "[1]", false},
		{Output{Pattern: `side (\S+)`, File: "side"}, "[5]", false},
		{Output{Pattern: `mid (\S+)`}, notKept, true},
		{Output{Pattern: `typo (\S+)`, File: "side"}, "nothing matches", false},
		{Output{File: "typo"}, notWritten, false},
	} {
		c.output.Name = "z"
		spec.Outputs = []Output{c.output}
		if rerun := expect(t, must(Load(spec)), records[0], c.want); rerun != c.rerun {
			t.Errorf("%+v: Rerun is %v", c.output, rerun)
		}
	}
}

func TestBatch(t *testing.T) {
	for script, want := range map[string][3]string{
		`echo starting; sed 1s/b/y/; echo done`:  {"[1]", "[2]", "[3]"},
		`sed 1s/b/y/ inputs.csv | sed s/^2/nan/`: {"[1]", "not a finite", "[3]"},
		`printf '"y"\r\n1\r\n2\r\n3'`:            {"[1]", "[2]", "[3]"},
		`printf 'y\n1\n3\n'`:                     {"rows is 2", "rows is 2", "rows is 2"},
		`printf 'y\n0\n1\n2\n3\n'`:               {"rows is 4", "rows is 4", "rows is 4"},
		`printf 'y\noops\n1\n3\n'`:               {"oops", "oops", "oops"},
		`printf 'b,y\n1,1\n3,3\n2,2\n'`:          {"in order", "in order", "in order"},
		`printf 'z\n1\n2\n3\n'`:                  {`are "z"`, `are "z"`, `are "z"`},
	} {
		spec := shell(t, script)
		spec.Batch = 3
		p, records := run(t, spec, []float64{1, 0}, []float64{2, 0}, []float64{3, 0})
		for i, r := range records {
			expect(t, p, r, want[i])
		}
	}
}

func TestRetriesTakeOnlyFailedPoints(t *testing.T) {
	spec := shell(t, `sed 1d inputs.csv >> "$LOG"; sed -e 1s/b,a/y,z/ -e s/^2/nan/ > out.csv`)
	log := filepath.Join(t.TempDir(), "log")
	spec.Batch, spec.Retries, spec.Env, spec.Outputs[0].File = 2, 2, map[string]string{"LOG": log}, "out.csv"
	_, records := run(t, spec, []float64{1, 7}, []float64{2, 8}, []float64{3, 9})
	if got := string(must(os.ReadFile(log))); got != "1,7\n2,8\n2,8\n2,8\n3,9\n" || records[1].Attempts != 3 || records[1].Good {
		t.Errorf("ran %q, and recorded %+v", got, records[1])
	}
	spec.Outputs[0].Name = "z"
	expect(t, must(Load(spec)), records[2], "[9]")
}

func TestDakota(t *testing.T) {
	for results, want := range map[string]string{
		"1.5 y\n2D1 z": "[1.5 20]", "1 2 [ 3 4 ]": "[1 2]", "1 f1 2 f2": "[1 2]",
		"FAIL": "reported a failure", "1 y": "values is 1", "1 2 3": "values is 3", "1 z 2 y": "labelled z", "1 nan": "not a finite",
	} {
		spec := shell(t, `cat "$1"; echo "$RESULTS" > "$2"`)
		spec.Command, spec.Protocol, spec.Env = []string{"sim.sh"}, "dakota", map[string]string{"RESULTS": results}
		spec.Outputs = append(spec.Outputs, Output{Name: "z"})
		p, records := run(t, spec)
		expect(t, p, records[0], want)
		got := strings.Join(strings.Fields(records[0].Stdout.String()), " ")
		const head = "2 variables 1.5000000000000000e+00 b 2 a 2 functions 1 ASV_1:y 1 ASV_2:z 2 derivative_variables 1 DVV_1:b 2 DVV_2:a 0 analysis_components "
		if !strings.HasPrefix(got, head) || !strings.HasSuffix(got, " eval_id 0 metadata") {
			t.Errorf("params.in is %s", got)
		}
	}
}

func TestNoProcessOutlivesItsRun(t *testing.T) {
	const child = `(trap '' TERM; while :; do echo >> "$BEAT"; sleep 0.02; done) & until [ -s "$BEAT" ]; do sleep 0.01; done; echo '{"y": 1}'; `
	for _, name := range []string{"exit", "timeout", "cancel"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			spec, beat := shell(t, child+`[ $1 = exit ] || wait`), filepath.Join(t.TempDir(), "beat")
			spec.Command, spec.Env = append(spec.Command, name), map[string]string{"BEAT": beat}
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			switch name {
			case "timeout":
				spec.Timeout = time.Second
			case "cancel":
				time.AfterFunc(time.Second, cancel)
			}
			p := must(Load(spec))
			records, err := must(p.Snapshot(t.TempDir())).Run(ctx, t.TempDir(), [][]float64{{1, 2}})
			if name != "cancel" {
				expect(t, p, must(records, err)[0], map[string]string{"exit": "[1]", "timeout": "timed out after 1s"}[name])
			} else if !errors.Is(err, context.Canceled) || records[0] != nil {
				t.Errorf("got %v, %v", records[0], err)
			}
			time.Sleep(50 * time.Millisecond)
			before := len(must(os.ReadFile(beat)))
			time.Sleep(150 * time.Millisecond)
			if len(must(os.ReadFile(beat))) != before {
				t.Error("the child lives on")
			}
		})
	}
}

func TestPipeHeldOpenLosesNothing(t *testing.T) {
	s := &stream{keep: minKeep}
	p := must(openPipe(s))
	holder := exec.Command("sleep", "60")
	holder.Stdout = p.writeEnd
	if err := holder.Start(); err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = holder.Process.Kill(), holder.Wait() }()
	must(p.writeEnd.WriteString("last words"))
	p.close()
	if got := s.end().String(); got != "last words" {
		t.Errorf("got %q", got)
	}
}

func TestDamagedRecordsAreRefused(t *testing.T) {
	_, records := run(t, shell(t, `yes | head -n 3000; echo x > f`))
	data := records[0].Encode()
	if !reflect.DeepEqual(must(Decode(data)), records[0]) {
		t.Error("the record changed")
	}
	for i := range data {
		flipped := slices.Clone(data)
		flipped[i] ^= 1
		for _, bad := range [][]byte{data[:i], flipped} {
			if _, err := Decode(bad); err == nil {
				t.Fatalf("damage at byte %d went unseen", i)
			}
		}
	}
}

// BenchmarkRun reports a run's time over that of only starting its process.
func BenchmarkRun(b *testing.B) {
	spec := shell(b, "")
	spec.Command = []string{"echo", `{"y": ${a}}`}
	kit, scratch := must(must(Load(spec)).Snapshot(b.TempDir())), b.TempDir()
	var ours, bare time.Duration
	for b.Loop() {
		start := time.Now()
		must(kit.Run(b.Context(), scratch, [][]float64{{1, 2}}))
		middle := time.Now()
		must(0, exec.Command("echo", "1").Run())
		ours, bare = ours+middle.Sub(start), bare+time.Since(middle)
	}
	b.ReportMetric(float64(ours)/float64(bare), "x-bare")
}
