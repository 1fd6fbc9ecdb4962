package report

import "html/template"

// whatIfPanel returns the sliders, and the source that the page's policy must allow for their script.
func (r *run) whatIfPanel() (panel template.HTML, scriptSource string) { return "", "" }
