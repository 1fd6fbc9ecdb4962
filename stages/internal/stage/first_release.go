package stage

import "slices"

// FirstReleased returns the digest that the first release gave the stage's program, and the lines of its
// identity that only later releases have. The digest is "" if it is today's, or if the stage runs no program.
//
// Deprecated: Only package engine needs it, so that an upgrade costs no run.
func (s *Stage) FirstReleased() (digest string, gained []KeyLine) {
	if !s.RunsProgram() {
		return "", nil
	}
	today := s.shape.Call.Program
	then := today.AsFirstReleased()
	if then == nil {
		return "", nil
	}
	known := then.Identity()
	for _, line := range today.Identity() {
		if !slices.Contains(known, line) {
			gained = append(gained, KeyLine{Label: line.Label, Value: line.Value})
		}
	}
	return then.Digest(), gained
}
