package cli

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/terminal"
)

// jsonFormat goes up when a field is removed or changes its meaning.
const jsonFormat = 1

func (a *app) addJSONFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&a.json, "json", false, "print JSON instead of text")
}

// printJSON writes v to standard output. It also escapes the control characters
// that JSON allows in strings, since the output may be a terminal.
func (a *app) printJSON(v any) error {
	var encoded strings.Builder
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(v); err != nil {
		return failure(fmt.Errorf("Cannot write the results as JSON: %w", err))
	}
	var safe strings.Builder
	for _, r := range encoded.String() {
		if r != '\n' && terminal.IsControl(r) {
			fmt.Fprintf(&safe, `\u%04x`, r)
		} else {
			safe.WriteRune(r)
		}
	}
	fmt.Fprint(a.raw, safe.String())
	return nil
}
