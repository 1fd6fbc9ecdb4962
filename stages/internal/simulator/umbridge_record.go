package simulator

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/umbridge"
)

const (
	// Refused is the ending of a point at which a server's model failed.
	Refused Ending = "refused"
	// sizesReading is the key, in Record.Readings, of the lengths of a server's input vectors.
	sizesReading = "input sizes"
	requestFile  = "request.json"
	longestError = 16 << 10
)

// Answered returns the record of what Client.Evaluate gave at a point: values, a model's
// error, or no answer. Its stdout has the values without names, so that they are
// read correctly after the outputs are renamed or reordered.
func (p *Program) Answered(client *umbridge.Client, point, values []float64, err error) *Record {
	r, text := p.Unfinished(point, Exited, ""), ""
	switch failed, ok := errors.AsType[*umbridge.ModelError](err); {
	case ok:
		r.Ending, r.Note, text = Refused, failed.Error(), failed.Text[:min(len(failed.Text), longestError)]
	case err != nil:
		// The server may have been busy with another point, so this one is not to blame.
		r.Ending, r.Note = Lost, err.Error()
	default:
		numbers := make([]string, len(values))
		for i, v := range values {
			numbers[i] = strconv.FormatFloat(v, 'g', -1, 64)
		}
		text = strings.Join(numbers, " ") + "\n"
	}
	sizes, _ := json.Marshal(client.InputSizes) // numbers always encode
	r.Host, r.Stdout, r.Readings = client.URL.Host, wholeCapture(text), map[string]reading{sizesReading: {Text: string(sizes)}}
	_, failure := p.Read(r)
	r.Good = failure == nil
	return r
}

func wholeCapture(text string) Capture { return Capture{Head: []byte(text), Size: int64(len(text))} }

// nameValues returns a server's record as if a program had printed a JSON object of today's outputs.
// It returns a program's record as it is.
func (p *Program) nameValues(r *Record) (*Record, *Failure) {
	if !p.Served() {
		return r, nil
	}
	values := strings.Fields(string(r.Stdout.Head))
	if model, _ := p.Server(); len(values) != model.Outputs {
		return nil, &Failure{
			Cause: fmt.Sprintf("the server gave %s, but the outputs take %d", phrase.Counted(len(values), "value"), model.Outputs),
			Hint:  "If the server's model has changed, change the version.", Rerun: !r.Good, Unreadable: r.Good,
		}
	}
	members := make([]string, len(p.readers))
	for i, reader := range p.readers {
		n := reader.width()
		text := strings.Join(values[:n], ", ")
		if reader.Series != nil {
			text = "[" + text + "]"
		}
		members[i], values = strconv.Quote(reader.Name)+": "+text, values[n:]
	}
	named := *r
	named.Stdout = wholeCapture("{" + strings.Join(members, ", ") + "}\n")
	return &named, nil
}

// PrepareRequest is [Kit.Prepare] for a Served program: it writes the request, and returns
// a command that sends it. Without a record of the point, all inputs go in one vector.
func (p *Program) PrepareRequest(dir string, point []float64, r *Record) (Command, error) {
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return Command{}, fmt.Errorf("%s is not empty; name a new folder", dir)
	}
	model, _ := p.Server()
	var sizes []int
	if r == nil || json.Unmarshal([]byte(r.Readings[sizesReading].Text), &sizes) != nil || !fills(sizes, len(point)) {
		sizes = []int{len(point)}
	}
	dir, err := filepath.Abs(dir)
	if err == nil {
		err = os.MkdirAll(dir, 0o777)
	}
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, requestFile), append(model.Request(point, sizes), '\n'), 0o666)
	}
	args := []string{"curl", "--noproxy", "*", "-H", "Content-Type: application/json", "--data-binary", "@" + requestFile, model.URL.String() + "/Evaluate"}
	return Command{Dir: dir, Args: args}, err
}

// fills reports whether vectors of these sizes hold exactly n values.
func fills(sizes []int, n int) bool {
	for _, size := range sizes {
		if n -= size; size < 0 || n < 0 {
			return false
		}
	}
	return n == 0
}
