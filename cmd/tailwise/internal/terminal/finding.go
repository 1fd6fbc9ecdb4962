package terminal

// Finding writes a sentence about the store, after a label that may be empty.
func (s *Screen) Finding(label, text string) {
	s.message(span{plain, label}, text, min(len(label), 2))
}
