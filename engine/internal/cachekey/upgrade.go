package cachekey

import (
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// revisionSubject is the Subject of the change that another release makes to a stage.
const revisionSubject = "tailwise's revision of the method"

// ByNewerRelease reports whether the change is that a newer release computes the stage.
func ByNewerRelease(c Change) bool {
	before, _ := strconv.Atoi(c.Before)
	after, _ := strconv.Atoi(c.After)
	return c.Subject == revisionSubject && before > 0 && after >= before
}

// earlier returns the texts that earlier releases may have given the same stage of the
// same study, with the same upstream artifacts. A stored text has none.
func (t Text) earlier() (texts []Text) {
	if t.stage == nil {
		return nil
	}
	keys, _ := t.stage.Earlier(t.seed, t.replicate)
	values := ByLabel(t.Lines)
	for _, key := range keys {
		text := Text{Sources: t.Sources}
		for _, line := range key {
			if line.Upstream != nil {
				line.Value = values[line.Label]
			}
			text.Lines = append(text.Lines, store.Line{Label: line.Label, Value: line.Value})
		}
		texts = append(texts, text)
	}
	return texts
}

// Upgrades reports whether key is what an earlier release made of the same stage. As
// that is a hash of every setting, it proves that the stage was not edited since.
func (t Text) Upgrades(key string) bool {
	return slices.ContainsFunc(t.earlier(), func(then Text) bool { return store.Key(then.Lines) == key })
}

// Gained reports whether the stage is one that earlier releases left out of its shorthand.
func Gained(stage *stages.Stage) bool {
	_, absent := stage.Earlier(0, 0)
	return absent
}

// Changes lists how two keys differ: the release first, then the stage's own settings,
// then its upstream stages. It passes over an upstream artifact that is not known yet,
// and over settings that only a newer release has changed.
func Changes(before, after Text) []Change {
	changes := changedLines(before, after)
	was, is := ByLabel(before.Lines)["revision"], ByLabel(after.Lines)["revision"]
	fewest := len(changes)
	for _, then := range after.earlier() {
		if ByLabel(then.Lines)["revision"] != was {
			continue
		}
		if edits := changedLines(before, then); len(edits) < fewest {
			changes, fewest = append([]Change{{revisionSubject, "changed", was, is}}, edits...), len(edits)
		}
	}
	return changes
}

// NewDefaults returns the settings of an unedited stage to which a newer release has
// given other values.
func NewDefaults(before, after Text) []Change {
	isSetting := func(c Change) bool { return c.What == "changed" && c.Before != "" && c.Subject != revisionSubject }
	if changes := Changes(before, after); len(changes) == 0 || !ByNewerRelease(changes[0]) || slices.ContainsFunc(changes, isSetting) {
		return nil
	}
	return slices.DeleteFunc(changedLines(before, after), func(c Change) bool { return !isSetting(c) })
}
