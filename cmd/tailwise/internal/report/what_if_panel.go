package report

import (
	"cmp"
	"crypto/sha256"
	_ "embed" // for the panel's parts
	"encoding/base64"
	"fmt"
	"html/template"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
)

var (
	//go:embed what_if_panel.html
	panelLayout string
	//go:embed what_if_panel.css
	panelStyle string
	//go:embed what_if_model.js
	modelScript string
	//go:embed what_if_simulate.js
	simulateScript string
	//go:embed what_if_subset.js
	subsetScript string
	//go:embed what_if_panel.js
	panelScript string
)

// whatIfPanel returns the section in which sliders change the inputs, and the source by which
// the page's Content-Security-Policy must allow its script. Both are empty if nothing can be changed.
func whatIfPanel(outputs []*output) (panel template.HTML, scriptSource string) {
	// A browser takes the hash after it has dropped any carriage returns.
	script := strings.ReplaceAll("\n\"use strict\";\n"+modelScript+simulateScript+subsetScript+panelScript, "\r", "")
	page := struct {
		Style   template.CSS
		Script  template.JS
		Panels  []*outputPanel
		LeftOut []string
	}{Style: template.CSS(panelStyle), Script: template.JS(script)}
	room := 500_000 // bytes
	for _, o := range outputs {
		for _, subject := range view.Having(o.stages, "statistics", o.name) {
			if p, err := o.panelOf(subject, room); err != nil {
				page.LeftOut = append(page.LeftOut, fmt.Sprintf("There are no sliders for %s in %s: %v.", o.name, subject.Address, err))
			} else if p != nil {
				page.Panels, room = append(page.Panels, p), room-len(p.Data)
			}
		}
	}
	if cmp.Or(len(page.Panels), len(page.LeftOut)) == 0 {
		return "", ""
	}
	var html strings.Builder
	if err := template.Must(template.New("panel").Parse(panelLayout)).Execute(&html, page); err != nil {
		return template.HTML("<p>The what-if panel is left out: " + template.HTMLEscapeString(err.Error()) + "</p>"), ""
	}
	hash := sha256.Sum256([]byte(script))
	return template.HTML(html.String()), "'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'"
}
