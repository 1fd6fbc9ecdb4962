package tables

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// memoBytes is the size from which a file costs more to parse than to recall.
const memoBytes = 2 << 20

// tableFacts are all that is asked of a checked table, until it runs.
type tableFacts struct {
	StrayForm                     string
	Hash, Form, Redundant         string
	Order, Inputs, Outputs, Notes []string
	Series                        []series.Axis
	Labels                        [][]string
	Sentinels                     []sentinel
	Levels                        []int
	Rows                          int
	Dependent                     bool
}

// memoKey covers the file's bytes, every setting and the declared inputs. It is
// "" where there is nothing to remember. The file must not be parsed yet.
func (t *dataTable) memoKey(scope *stage.Scope) string {
	var size int64
	var hashes []string
	for _, source := range t.sources {
		size, hashes = size+source.Size, append(hashes, source.Hash)
	}
	if scope.Memo == nil || scope.Invalid || size < memoBytes {
		return ""
	}
	declared, err := json.Marshal(t.law)
	if err != nil {
		return ""
	}
	settings := *t
	settings.law, settings.sources, settings.Design = nil, nil, nil
	if t.Design != nil {
		hashes = append(hashes, "design")
	}
	text := fmt.Appendf(nil, "%s\n%#v\n%q\n%s", hashes, settings, stage.InputOrder(scope.Inputs, nil), declared)
	return fmt.Sprintf("%x", sha256.Sum256(text))
}

func (t *dataTable) remember(memo stage.Memo, key string, out stage.Shape) {
	facts, _ := json.Marshal(tableFacts{ // Texts and finite numbers cannot fail.
		Hash: t.hash, Form: t.form, StrayForm: t.strayForm, Redundant: t.redundant, Order: t.order, Inputs: t.law.Inputs, Outputs: out.Outputs, Series: out.Series, Notes: t.notes,
		Labels: t.labels, Sentinels: t.sentinels, Levels: out.Levels, Rows: out.Rows, Dependent: out.Dependent,
	})
	memo.Keep(key, facts)
}

// recall does the work of parse from the memo, if it can, and leaves the rows for later.
func (t *dataTable) recall(scope *stage.Scope, key string, out stage.Shape) (stage.Shape, bool) {
	var facts tableFacts
	if json.Unmarshal(scope.Memo.Recall(key), &facts) != nil {
		return out, false
	}
	unparsed, declared := *t, out
	t.parsed = sync.OnceValues(func() (*dataTable, error) {
		parts, err := unparsed.heldFiles()
		if err == nil {
			_, err = unparsed.parse(parts, scope, declared)
		}
		if err == nil && unparsed.hash != facts.Hash {
			err = problem.New("file", "Table read otherwise", "Its values are not those remembered for the same bytes. Use `tailwise gc`, and report this fault.")
		}
		return &unparsed, err
	})
	t.hash, t.form, t.order, t.notes, t.labels = facts.Hash, facts.Form, facts.Order, facts.Notes, facts.Labels
	t.sentinels, t.redundant = facts.Sentinels, facts.Redundant
	t.strayForm = facts.StrayForm
	if t.law == nil {
		t.law = &law.Law{Inputs: facts.Inputs}
		out = stage.Shape{Inputs: facts.Inputs, Levels: facts.Levels, Dependent: facts.Dependent}
	}
	out.Outputs, out.Series, out.Rows = facts.Outputs, facts.Series, facts.Rows
	return out, true
}
