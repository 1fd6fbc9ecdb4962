package simulator

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"sync"
)

// A record's bytes are "twr", the format, 1 if the body is deflated, the body,
// and the CRC-32 of all before it. The body is a series of fields, each after
// its length as a uvarint: the Record in JSON, then the head, tail and object of
// stdout, stderr and each file.
const (
	recordMagic  = "twr"
	recordFormat = 1
	headerBytes  = len(recordMagic) + 2
	deflateAbove = 2 << 10
)

var (
	errDamaged = errors.New("the record of a run is damaged")
	deflaters  = sync.Pool{New: func() any {
		w, _ := flate.NewWriter(nil, flate.BestSpeed)
		return w
	}}
)

func (r *Record) capturedBytes() (fields []*[]byte) {
	captures := []*Capture{&r.Stdout, &r.Stderr}
	for i := range r.Files {
		captures = append(captures, &r.Files[i].Capture)
	}
	for _, c := range captures {
		fields = append(fields, &c.Head, &c.Tail, &c.object)
	}
	return fields
}

// Encode returns the record as versioned, self-checking bytes. It panics if the
// point is not finite, which Kit.Run refuses.
func (r *Record) Encode() []byte {
	facts, err := json.Marshal(r)
	if err != nil {
		panic(err)
	}
	var body []byte
	for _, field := range append([]*[]byte{&facts}, r.capturedBytes()...) {
		body = append(binary.AppendUvarint(body, uint64(len(*field))), *field...)
	}
	out := append([]byte(recordMagic), recordFormat, 0)
	if len(body) > deflateAbove {
		out[headerBytes-1], body = 1, deflate(body)
	}
	out = append(out, body...)
	return binary.BigEndian.AppendUint32(out, crc32.ChecksumIEEE(out))
}

func deflate(data []byte) []byte {
	var out bytes.Buffer
	w := deflaters.Get().(*flate.Writer)
	defer deflaters.Put(w)
	w.Reset(&out)
	_, _ = w.Write(data) // a Buffer takes all
	_ = w.Close()
	return out.Bytes()
}

// Decode reads what Encode wrote, and refuses bytes that are damaged or cut short.
func Decode(data []byte) (*Record, error) {
	body, err := checkedBody(data)
	if err != nil {
		return nil, err
	}
	next := func(field *[]byte) bool {
		size, n := binary.Uvarint(body)
		if n <= 0 || size > uint64(len(body)-n) {
			return false
		}
		*field, body = append([]byte(nil), body[n:n+int(size)]...), body[n+int(size):]
		return true
	}
	var facts []byte
	r := &Record{}
	if !next(&facts) || json.Unmarshal(facts, r) != nil {
		return nil, errDamaged
	}
	for _, field := range r.capturedBytes() {
		if !next(field) {
			return nil, errDamaged
		}
	}
	return r, nil
}

func checkedBody(data []byte) (body []byte, err error) {
	end := len(data) - crc32.Size
	if end < headerBytes || !bytes.HasPrefix(data, []byte(recordMagic)) || crc32.ChecksumIEEE(data[:end]) != binary.BigEndian.Uint32(data[end:]) {
		return nil, errDamaged
	}
	if format := data[len(recordMagic)]; format != recordFormat {
		return nil, fmt.Errorf("the record of a run has format %d, which needs a newer tailwise", format)
	}
	if body = data[headerBytes:end]; data[headerBytes-1] == 0 {
		return body, nil
	}
	if body, err = io.ReadAll(flate.NewReader(bytes.NewReader(body))); err != nil {
		return nil, errDamaged
	}
	return body, nil
}
