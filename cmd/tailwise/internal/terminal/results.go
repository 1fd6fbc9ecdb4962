package terminal

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// A section is the result of one stage for one output, as it is to be written.
type section struct {
	view.Subject
	// title is the output with its unit.
	title string
	// full asks for every input and interaction, however small.
	full bool
}

// layouts holds the kinds that have a layout of their own. Each returns the keys
// that it does not know, which are then written as a tree.
var layouts = map[string]func(*Screen, section) (unknown []string){
	"table":      (*Screen).dataTable,
	"statistics": (*Screen).statistics,
	"fit":        (*Screen).fit,
	"subspace":   (*Screen).subspace,
	"filter":     (*Screen).filter,
	"indices":    (*Screen).indices,
}

// Results writes the results of a run.
func (s *Screen) Results(study *hclspec.Study, results []engine.StageResult) {
	var all []*view.Stage
	for _, r := range results {
		all = append(all, &view.Stage{StageResult: r, Study: study})
	}
	s.summary(study, view.Summarize(all))
}

func (s *Screen) summary(study *hclspec.Study, summary view.Summary) {
	defer s.buffer()()
	abridged := false
	for _, t := range summary.Tables {
		if abridged = abridged || t.Compared; t.Compared {
			s.instances(study, t.Subjects)
		} else {
			s.result(study, t.Subjects[0], false)
		}
	}
	for _, p := range summary.Profiles {
		s.profile(study, p)
	}
	notes := []string{summary.Note,
		when(s.written && study.Replicates > 1, "Numbers are the mean ± standard deviation of "+view.Count(study.Replicates, "replicate")+"."),
		when(abridged, "Tables of instances are abridged; tailwise show ADDRESS gives one in full.")}
	for i, note := range slices.DeleteFunc(notes, func(note string) bool { return note == "" }) {
		if i == 0 {
			s.gap()
		}
		s.Paragraph(note)
	}
	for _, o := range summary.Overviews {
		s.overview(study, o.Regions)
		s.outlook(o)
	}
	if s.device.Live {
		s.gap()
	}
}

func (s *Screen) result(study *hclspec.Study, subject view.Subject, full bool) {
	c, raw := section{subject, titled(study, subject.Output), full}, subject.Raw()
	if layout := layouts[c.Kind]; layout != nil && raw.Keys() != nil {
		s.fields(2, raw, layout(s, c))
		return
	}
	s.gap()
	s.heading(c.Address, c.title)
	if raw.Keys() == nil {
		s.tree(2, raw)
	}
	s.fields(2, raw, raw.Keys())
}

func titled(study *hclspec.Study, output string) string {
	return view.WithUnit(output, view.Unit(study, output))
}

// heading writes "address: subject, text".
func (s *Screen) heading(address, subject string, text ...string) {
	if rest := cmp.Or(text...); rest != "" {
		subject += ", " + rest
	}
	s.flow(span{bold, address + ": "}, subject, 2)
}

// fact puts a number into a phrase, and is "" if the result does not have it.
func fact(phrase string, n result.Number, format view.Format) string {
	return when(n.Present(), fmt.Sprintf(phrase, view.InText(n, format)))
}

var tableLaws = map[string]string{"independent": "independent inputs", "copula": "correlated inputs", "constrained": "constrained inputs", "exact": "the rows themselves"}

func (s *Screen) dataTable(c section) []string {
	r := result.Decode[result.Table](c.Raw())
	s.heading(c.Address, c.title, commas(fact("%s rows", r.Rows, view.General), when(r.Dropped.Value > 0, view.General(r.Dropped.Value)+" dropped"),
		r.LawOrigin+" distribution: "+cmp.Or(tableLaws[r.Law], r.Law)))
	return r.Unknown
}

func (s *Screen) filter(c section) []string {
	r := result.Decode[result.Filter](c.Raw())
	s.heading(c.Address, c.title, commas(fact("kept %s ", r.Kept, view.General)+cmp.Or(fact("of %s points", r.Of, view.General), "simulated points"),
		when(r.Probability.Value == 0, "probability below 1e-9"), when(r.Probability.Value > 0, fact("probability %s", r.Probability, view.Chance)),
		fact("above %s", r.Above, view.General), fact("below %s", r.Below, view.General)))
	return r.Unknown
}
