package stage

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// A Comparison is what two versions of a program gave at one point.
type Comparison struct {
	Inputs []NamedValue `json:"inputs"`
	// Was has the stored outputs, and Is those of today's version. Failure says why that lacks any.
	Was     []NamedValue `json:"was"`
	Is      []NamedValue `json:"is"`
	Failure string       `json:"failure,omitempty"`
	// Deviation is the largest |is − was| / max(|is|, |was|) of the outputs that both gave.
	Deviation float64 `json:"deviation"`
	Agrees    bool    `json:"agrees"`
}

// A Trial is what came of comparing two versions of a program.
type Trial struct {
	Points []Comparison `json:"points"`
	// Rerun counts the runs that it took. Today's version had run at any other points already.
	Rerun int `json:"rerun"`
	// Mended is set if today's version works at a point where the other failed. No failure is then shared.
	Mended bool `json:"mended,omitempty"`
}

// Differing returns the points at which the versions do not agree.
func (t Trial) Differing() []Comparison {
	return slices.DeleteFunc(slices.Clone(t.Points), func(c Comparison) bool { return c.Agrees })
}

// Check compares the versions wherever both have run. If they agree there, it runs today's at count
// telling points, and at one that failed. It stores nothing.
func (h *Handover) Check(ctx context.Context, opts dispatch.Options, count int, tolerance float64) (t Trial, err error) {
	readable := slices.DeleteFunc(slices.Clone(h.offers), func(o *offer) bool { return o.values == nil })
	if len(readable) == 0 {
		_, cause := h.read(h.offers[slices.IndexFunc(h.offers, (*offer).good)].record)
		return t, fmt.Errorf("The stored runs of %s cannot be compared with new ones: %s.\n"+
			"Accept the edit with the outputs as they were, or use `tailwise run` to run every point again.", h.model, cause)
	}
	for _, o := range readable {
		// A run that today's version only shares is no evidence about it.
		if !o.wanted() && o.own.Origin == nil {
			t.Points = append(t.Points, h.compare(o, o.own, tolerance))
		}
	}
	if len(t.Differing()) > 0 {
		return t, nil
	}
	chosen := h.choose(readable, count)
	request := dispatch.Request{Program: h.programs[0].Program, Dir: h.programs[0].dir, Drop: true}
	for _, o := range chosen {
		request.Points = append(request.Points, o.record.Point)
	}
	records, err := dispatch.Rerun(ctx, opts, request)
	for i, record := range records {
		if record == nil {
			continue
		}
		if t.Rerun++; chosen[i].values != nil {
			t.Points = append(t.Points, h.compare(chosen[i], record, tolerance))
		} else {
			h.mended, t.Mended = record.Good, record.Good
		}
	}
	return t, err
}

// choose returns the runs to repeat.
func (h *Handover) choose(readable []*offer, count int) []*offer {
	candidates := slices.DeleteFunc(slices.Clone(readable), func(o *offer) bool { return o.own != nil && o.own.Good && o.own.Origin != nil })
	chosen := slices.DeleteFunc(telling(candidates, count), func(o *offer) bool { return !o.wanted() })
	addFirst := func(suits func(*offer) bool) {
		if i := slices.IndexFunc(h.offers, suits); i >= 0 && !slices.Contains(chosen, h.offers[i]) {
			chosen = append(chosen, h.offers[i])
		}
	}
	// Where one version failed and the other did not, or might not. A timeout would take longest to repeat.
	addFirst(func(o *offer) bool { return o.values != nil && o.own != nil && !o.own.Good })
	addFirst(func(o *offer) bool { return !o.good() && o.own == nil && o.record.Ending != simulator.TimedOut })
	return chosen
}

// telling picks at most count runs: the lowest, highest and middle of the first output, the lowest and
// highest of each other output, and then ranks of the first that halve the gaps between those taken.
func telling(all []*offer, count int) (picked []*offer) {
	if count >= len(all) {
		return all
	}
	taken := map[*offer]bool{}
	take := func(o *offer) {
		if len(picked) < count && !taken[o] {
			picked, taken[o] = append(picked, o), true
		}
	}
	ranked := func(output int) []*offer {
		value := func(o *offer) float64 { return o.values[min(output, len(o.values)-1)].Value }
		return slices.SortedFunc(slices.Values(all), func(a, b *offer) int {
			return cmp.Or(cmp.Compare(value(a), value(b)), cmp.Compare(a.record.Key, b.record.Key))
		})
	}
	first, last := ranked(0), len(all)-1
	for output := 0; output < len(all[0].values) && len(picked) < count; output++ {
		runs := ranked(output)
		take(runs[last])
		take(runs[0])
		take(first[last/2])
	}
	for parts := 4; len(picked) < count; parts *= 2 {
		for k := 1; k < parts; k += 2 {
			take(first[last*k/parts])
		}
	}
	return picked
}

func (h *Handover) compare(o *offer, now *simulator.Record, tolerance float64) Comparison {
	p := h.programs[0]
	c := Comparison{Inputs: namedValues(p.Inputs(), o.record.Point), Was: o.values}
	for i := range c.Inputs {
		c.Inputs[i].Label = p.Label(i, o.record.Point)
	}
	c.Is, c.Failure = h.read(now)
	if slices.EqualFunc(c.Was, c.Is, func(was, is NamedValue) bool { return was.Name == is.Name }) {
		for i, was := range c.Was {
			if is := c.Is[i]; is.Value != was.Value {
				size := max(math.Abs(is.Value), math.Abs(was.Value))
				c.Deviation = max(c.Deviation, math.Abs(is.Value/size-was.Value/size), math.SmallestNonzeroFloat64)
			}
		}
		c.Agrees, c.Failure = c.Deviation <= tolerance, ""
	}
	h.otherText = h.otherText || !simulator.SameText(o.record, now)
	return c
}
