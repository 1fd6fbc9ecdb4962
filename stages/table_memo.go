package stages

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

// memoBytes is the size from which a file costs more to parse than to recall.
const memoBytes = 2 << 20

// A Memo remembers what checking found in large tables, so that a cached run need
// not parse them. Keys do not cover the code that parses: a Memo must give back
// only what the same build of tailwise kept.
type Memo interface {
	// Recall returns what was kept under key, or nil.
	Recall(key string) []byte
	Keep(key string, value []byte)
}

// tableFacts are all that is asked of a checked table, until it runs.
type tableFacts struct {
	Hash, Form                    string
	Order, Inputs, Outputs, Notes []string
	Labels                        [][]string
	Levels                        []int
	Rows                          int
	Dependent                     bool
}

// memoKey covers the file's bytes, every setting and the declared inputs. It is
// "" where there is nothing to remember. The file must not be parsed yet.
func (t *dataTable) memoKey(scope *Scope) string {
	if scope.Memo == nil || scope.Invalid || t.source.Size < memoBytes {
		return ""
	}
	declared, err := json.Marshal(t.law)
	if err != nil {
		return ""
	}
	settings := *t
	settings.law, settings.source = nil, File{}
	text := fmt.Appendf(nil, "%s\n%#v\n%q\n%s", t.source.Hash, settings, InputOrder(scope.Inputs, nil), declared)
	return fmt.Sprintf("%x", sha256.Sum256(text))
}

func (t *dataTable) remember(memo Memo, key string, out shape) {
	facts, _ := json.Marshal(tableFacts{ // Texts and whole numbers cannot fail.
		Hash: t.hash, Form: t.form, Order: t.order, Inputs: t.law.Inputs, Outputs: out.outputs, Notes: t.notes,
		Labels: t.labels, Levels: out.levels, Rows: out.rows, Dependent: out.dependent,
	})
	memo.Keep(key, facts)
}

// recall does the work of parse from the memo, if it can, and leaves the rows for later.
func (t *dataTable) recall(scope *Scope, key string, out shape) (shape, bool) {
	var facts tableFacts
	if json.Unmarshal(scope.Memo.Recall(key), &facts) != nil {
		return out, false
	}
	unparsed, declared := *t, out
	t.parsed = sync.OnceValues(func() (*dataTable, error) {
		data, err := unparsed.source.Content()
		if err == nil {
			_, err = unparsed.parse(data, scope, declared)
		}
		if err == nil && unparsed.hash != facts.Hash {
			err = problem("file", "Table read otherwise", "Its values are not those remembered for the same bytes. Use `tailwise gc`, and report this fault.")
		}
		return &unparsed, err
	})
	t.hash, t.form, t.order, t.notes, t.labels = facts.Hash, facts.Form, facts.Order, facts.Notes, facts.Labels
	if t.law == nil {
		t.law = &law.Law{Inputs: facts.Inputs}
		out = shape{inputs: facts.Inputs, levels: facts.Levels, dependent: facts.Dependent}
	}
	out.outputs, out.rows = facts.Outputs, facts.Rows
	return out, true
}
