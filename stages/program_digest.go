package stages

// ProgramDigest returns the name under which the runs of the stage's program are
// stored, or "" if it runs none.
func (s *Stage) ProgramDigest() string {
	if !s.RunsProgram() {
		return ""
	}
	return s.config.(*evaluate).program().Digest()
}
