package dataset

import (
	"encoding/binary"
	"math"
	"unsafe"
)

var littleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

// ColumnBytes avoids a copy where it can, as a pool may fill gigabytes.
func ColumnBytes(column []float64) []byte {
	if littleEndian {
		return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(column))), 8*len(column))
	}
	data := make([]byte, 0, 8*len(column))
	for _, v := range column {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
	}
	return data
}

// ColumnFloats undoes ColumnBytes. The result may share the data's memory.
func ColumnFloats(data []byte) []float64 {
	if start := unsafe.Pointer(unsafe.SliceData(data)); littleEndian && len(data) > 0 && uintptr(start)%8 == 0 {
		return unsafe.Slice((*float64)(start), len(data)/8)
	}
	column := make([]float64, len(data)/8)
	for i := range column {
		column[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
	}
	return column
}
