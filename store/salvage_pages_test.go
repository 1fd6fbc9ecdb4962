package store

import "testing"

func FuzzPageScan(f *testing.F) {
	f.Add([]byte{10, 0x81, 0x0d, 0x81, 0x0d, 9, 4, 0x81, 0x0d, 20})
	f.Add([]byte{12, 0x81, 0x0d, 0x81, 0x0d, 8, 6, 0x81, 0x0d, 0x82, 0x90, 0x10})
	f.Fuzz(func(t *testing.T, start []byte) {
		page := make([]byte, pageSize)
		copy(page, start)
		scan := pageScan{pages: 4, page: func(uint32) []byte { return page }}
		if runs := scan.runsIn(page); runs != nil {
			t.Errorf("found %v, with a checksum that no one made", runs)
		}
	})
}
