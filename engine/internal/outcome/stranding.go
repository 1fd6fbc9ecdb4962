package outcome

import (
	"strings"
)

// A Stranding is the runs that one block has paid for, and that the study no longer uses.
type Stranding struct {
	// Block is the address that the extremum block or the evaluate stage had when it paid.
	Block string `json:"block"`
	// Runs counts them, those that Failed included. With AtMost, some of today's points are not known yet.
	Runs    int     `json:"runs"`
	Failed  int     `json:"failed,omitempty"`
	AtMost  bool    `json:"at_most,omitempty"`
	Seconds float64 `json:"seconds"`
	// Savable counts those that can be used again: by Keep, where the points have moved, and by Accept,
	// where the program has changed.
	Savable int  `json:"savable"`
	Keep    bool `json:"keep"`
	Accept  bool `json:"accept"`
	// Renamed, unless "", is a stage that may get its points back by naming this Stream.
	Renamed string `json:"renamed,omitempty"`
	Stream  string `json:"stream,omitempty"`
}

// Command returns the shell's line that saves the runs, or "". arguments follow each command's name.
func (s Stranding) Command(arguments string) string {
	var commands []string
	if s.Keep {
		commands = append(commands, strings.TrimSpace("tailwise keep "+arguments))
	}
	if s.Accept {
		commands = append(commands, strings.TrimSpace("tailwise accept "+arguments))
	}
	return strings.Join(commands, " && ")
}

// MarshalJSON adds the command.
func (s Stranding) MarshalJSON() ([]byte, error) {
	type fields Stranding
	return Marshal(struct {
		fields
		Command string `json:"command,omitempty"`
	}{fields(s), s.Command("")})
}
