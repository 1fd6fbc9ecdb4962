package umbridge

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

// describeTimeout bounds the requests of Connect, for a model without a timeout.
const describeTimeout = time.Minute

// A Client evaluates a model that the server was found to have.
type Client struct {
	Model
	// InputSizes and OutputSizes are the lengths of the model's vectors.
	InputSizes, OutputSizes []int
}

// Connect checks that the server speaks version 1.0 and has the model, with as many
// inputs and outputs as declared. Its error is a clause about the server.
func (m Model) Connect(ctx context.Context) (*Client, error) {
	if err := m.checkInfo(ctx); err != nil {
		return nil, err
	}
	var inputs struct{ InputSizes []int }
	var outputs struct{ OutputSizes []int }
	if err := m.describe(ctx, "/InputSizes", m.request(""), &inputs, func() bool { return validSizes(inputs.InputSizes) }); err != nil {
		return nil, err
	}
	if err := m.describe(ctx, "/OutputSizes", m.request(""), &outputs, func() bool { return validSizes(outputs.OutputSizes) }); err != nil {
		return nil, err
	}
	switch {
	case sum(inputs.InputSizes) != m.Inputs:
		return nil, fmt.Errorf("its model %q takes %s, but the study has %s. Declare an input for each value, in the server's order",
			m.Name, countValues(inputs.InputSizes), phrase.Counted(m.Inputs, "input"))
	case sum(outputs.OutputSizes) != m.Outputs:
		return nil, fmt.Errorf("its model %q gives %s, but the study's outputs take %d. Declare an output for each value, or a series for several, in the server's order",
			m.Name, countValues(outputs.OutputSizes), m.Outputs)
	}
	return &Client{m, inputs.InputSizes, outputs.OutputSizes}, nil
}

func (m Model) checkInfo(ctx context.Context) error {
	var info struct {
		// A json.Number also takes a number in quotes, as some servers write it.
		ProtocolVersion json.Number
		Models          []string
	}
	if err := m.describe(ctx, "/Info", nil, &info, func() bool { return info.ProtocolVersion != "" }); err != nil {
		return err
	}
	if version, _ := info.ProtocolVersion.Float64(); version != 1 {
		return fmt.Errorf("it speaks version %s of the protocol, and tailwise only 1.0", m.harmless(info.ProtocolVersion.String()))
	}
	if slices.Contains(info.Models, m.Name) {
		return nil
	}
	for i, name := range info.Models {
		info.Models[i] = m.harmless(name)
	}
	clause := fmt.Sprintf("it has no model %q. Its models are: %s", m.Name, cmp.Or(m.harmless(phrase.Series(phrase.Quoted(info.Models), "and")), "none"))
	if meant := phrase.Suggest(m.Name, info.Models); meant != "" {
		clause += fmt.Sprintf(". Did you mean %q?", meant)
	}
	return errors.New(clause)
}

// describe decodes the answer to a question about the model, which must then be valid.
func (m Model) describe(ctx context.Context, path string, body []byte, into any, valid func() bool) error {
	a, err := m.ask(ctx, path, body, cmp.Or(m.Timeout, describeTimeout))
	if err != nil {
		return err
	}
	if err := m.fault(a); err != nil {
		if failed, ok := errors.AsType[*ModelError](err); ok {
			return fmt.Errorf("it answered %s with %s. Check config", path, failed.Summary)
		}
		return err
	}
	if json.Unmarshal(a.body, into) != nil || !valid() {
		return m.nonsense(a, "what the protocol asks for")
	}
	return nil
}

func validSizes(sizes []int) bool {
	return sizes != nil && !slices.ContainsFunc(sizes, func(n int) bool { return n < 0 || n > 1<<30 })
}

func sum(sizes []int) (total int) {
	for _, n := range sizes {
		total += n
	}
	return total
}

func countValues(sizes []int) string {
	text := phrase.Counted(sum(sizes), "value")
	if len(sizes) < 2 || len(sizes) > 10 {
		return text
	}
	var lengths []string
	for _, n := range sizes {
		lengths = append(lengths, strconv.Itoa(n))
	}
	return text + ", in vectors of " + phrase.Series(lengths, "and")
}
