package store

import (
	"bytes"
	"database/sql"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"time"
)

// The layout of SQLite's files: https://www.sqlite.org/fileformat2.html.
const (
	walHeaderSize, frameHeaderSize = 32, 24
	// mostLocal and leastLocal bound how much of a row lies in its leaf page.
	mostLocal  = pageSize - 35
	leastLocal = (pageSize-12)*32/255 - 23
)

// twoHashes is how a row's header declares its first two columns, if both are texts of 64 bytes.
var twoHashes = []byte{0x81, 0x0d, 0x81, 0x0d}

// A pageScan finds model runs by their own bytes, and so needs none of the pages that lead to them.
// It trusts only a row whose checksum holds.
type pageScan struct {
	// page returns that of a number, counted from 1, or nil.
	page  func(number uint32) []byte
	pages int
}

// rescueRuns adds the model runs in the pages of a broken database and of its WAL, unless to has as good ones.
func rescueRuns(broken string, to *sql.Tx) error {
	file, err := os.Open(broken)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It was only read.
	info, err := file.Stat()
	if err != nil {
		return err
	}
	wal, err := os.ReadFile(broken + "-wal")
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	s, frames := pageScan{pages: int(info.Size()+pageSize-1) / pageSize}, map[uint32][]byte{}
	for at := walHeaderSize; at+frameHeaderSize+pageSize <= len(wal); at += frameHeaderSize + pageSize {
		if frame := wal[at:]; bytes.Equal(frame[8:16], wal[16:24]) { // Other salts mark a frame from before a checkpoint.
			frames[binary.BigEndian.Uint32(frame)] = frame[frameHeaderSize:][:pageSize]
		}
	}
	s.pages += len(frames)
	s.page = func(number uint32) []byte {
		page := frames[number]
		if page == nil && number > 0 {
			page = make([]byte, pageSize)
			_, _ = file.ReadAt(page, int64(number-1)*pageSize) // What is cut off stays zero, and fails its checksum.
		}
		return page
	}
	for number := range s.pages {
		for _, run := range s.runsIn(s.page(uint32(number + 1))) {
			if err := keepRescued(to, run); err != nil {
				return err
			}
		}
	}
	return nil
}

// keepRescued never lets an earlier failure, which a free page may hold, replace a sound run.
func keepRescued(tx *sql.Tx, run ModelRun) error {
	var checksum string
	had := ModelRun{Key: run.Key}
	err := tx.QueryRow(`SELECT program, good != 0, nanoseconds, checksum, record FROM model_runs WHERE key = ?`, run.Key).
		Scan(&had.Program, &had.Good, &had.Duration, &checksum, &had.Record)
	if err == nil && had.checksum() == checksum && (had.Good || !run.Good) {
		return nil
	}
	_, err = tx.Exec(`REPLACE INTO model_runs (key, program, good, nanoseconds, checksum, record) VALUES (?, ?, ?, ?, ?, ?)`,
		run.Key, run.Program, run.Good, run.Duration, run.checksum(), run.Record)
	return err
}

func (s pageScan) runsIn(page []byte) (runs []ModelRun) {
	for at := 1; at < len(page); at++ {
		gap := bytes.Index(page[at:], twoHashes)
		if gap < 0 {
			break
		}
		at += gap
		if run, ok := s.runAt(page[at-1:]); ok {
			runs = append(runs, run)
		}
	}
	return runs
}

// runAt reads the row that begins with its header's size, and the types of key, program, good, nanoseconds, checksum and record.
func (s pageScan) runAt(row []byte) (run ModelRun, ok bool) {
	const hash, fixed, zero, one = 64, 9, 8, 9 // fixed is the header's size, but for the type of the record
	header := int(row[0])
	if header <= fixed || header > fixed+5 || len(row) < header || row[5] != zero && row[5] != one || row[6] > one {
		return run, false
	}
	blob := 0
	for _, b := range row[fixed:header] {
		blob = blob<<7 | int(b&0x7f)
	}
	width := []int{0, 1, 2, 3, 4, 6, 8, 8, 0, 0}[row[6]]
	payload := s.payload(row, header+3*hash+width+max(blob-12, 0)/2)
	if payload == nil {
		return run, false
	}
	body := payload[header:]
	run = ModelRun{Key: string(body[:hash]), Program: string(body[hash : 2*hash]), Good: row[5] == one, Record: body[3*hash+width:]}
	for _, b := range body[2*hash:][:width] {
		run.Duration = run.Duration<<8 | time.Duration(b)
	}
	if row[6] == one {
		run.Duration = 1
	}
	return run, run.checksum() == string(body[2*hash+width:][:hash])
}

// payload returns a row of some size, with the part that overflows to other pages, or nil.
func (s pageScan) payload(row []byte, size int) []byte {
	local, link := size, 0
	if size > mostLocal {
		if local, link = leastLocal+(size-leastLocal)%(pageSize-4), 4; local > mostLocal {
			local = leastLocal
		}
	}
	if len(row) < local+link || size > s.pages*pageSize {
		return nil
	}
	payload := bytes.Clone(row[:local])
	for next := row[local:]; len(payload) < size; {
		if next = s.page(binary.BigEndian.Uint32(next)); next == nil {
			return nil
		}
		payload = append(payload, next[4:min(pageSize, 4+size-len(payload))]...)
	}
	return payload
}
