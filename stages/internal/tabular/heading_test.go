package tabular

import "testing"

func TestOnesAreDataOrUnits(t *testing.T) {
	for first, rows := range map[string]int{"1,1,steel": 3, "1,mm,text": 2} {
		table, err := Parse([]byte("a,b,grade\n"+first+"\n2,3,steel\n4,5,brass\n"), Options{})
		if err != nil || len(table.Rows) != rows {
			t.Errorf("%s: got %v, %v; want %d rows", first, table, err, rows)
		}
	}
}
