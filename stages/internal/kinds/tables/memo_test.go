package tables

import (
	"context"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

type mapMemo map[string][]byte

func (m mapMemo) Recall(key string) []byte      { return m[key] }
func (m mapMemo) Keep(key string, value []byte) { m[key] = value }

func TestRecalledTableIsParsedOnlyToRun(t *testing.T) {
	var rows strings.Builder
	for i := 0; rows.Len() < memoBytes; i++ {
		rows.WriteString(strconv.Itoa(i%97) + "," + strconv.Itoa(i) + "," + strings.Repeat("remark", 200) + "\n")
	}
	scope := &stage.Scope{Dir: t.TempDir(), Memo: mapMemo{}}
	if err := os.WriteFile(filepath.Join(scope.Dir, "d.csv"), []byte("a,y,note\n"+rows.String()), 0o666); err != nil {
		t.Fatal(err)
	}
	var found [2][]any
	for i := range found {
		table := &dataTable{File: []string{"d.csv"}, Outputs: []string{"y"}, OnMissing: "error", Law: "auto"}
		out, err := table.load(scope, stage.Shape{})
		if recalled := table.runs == nil; err != nil || recalled != (i == 1) {
			t.Fatalf("load %d: recalled is %t: %v", i, recalled, err)
		}
		artifact, err := table.Run(context.Background(), &stage.Job{})
		if err != nil {
			t.Fatal(err)
		}
		found[i] = []any{out, table.KeyLines(), table.notes, table.order, table.labels, artifact}
	}
	if !reflect.DeepEqual(found[0], found[1]) {
		t.Error("the recalled table differs from the parsed one")
	}
}
