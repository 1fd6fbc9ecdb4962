package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A scalar is the type of one cell.
type scalar struct {
	kind  byte
	size  int
	order binary.ByteOrder
}

var typeCode = regexp.MustCompile(`^[<>|](?:f[248]|[iu][1248]|b1|[SU][1-9]\d{0,5})$`)

func parseScalar(code string) (scalar, error) {
	if strings.HasPrefix(code, "|O") {
		return scalar{}, errors.New("holds pickled Python objects, which are never loaded as that can run code. Save it with .astype(float), or as CSV")
	}
	if !typeCode.MatchString(code) {
		return scalar{}, fmt.Errorf("has values of the type %.20q, which are neither text nor real numbers of up to 64 bits. Convert them, or leave them out", code)
	}
	s := scalar{kind: code[1], order: binary.LittleEndian}
	s.size, _ = strconv.Atoi(code[2:]) // at most six digits
	if s.kind == 'U' {
		s.size *= 4
	}
	if code[0] == '>' {
		s.order = binary.BigEndian
	}
	return s, nil
}

func (s scalar) text(cell []byte) string {
	switch s.kind {
	case 'S':
		return strings.ToValidUTF8(strings.TrimRight(string(cell), "\x00"), "\ufffd")
	case 'U':
		runes := make([]rune, len(cell)/4)
		for i := range runes {
			runes[i] = rune(s.order.Uint32(cell[4*i:]))
		}
		return strings.TrimRight(string(runes), "\x00")
	}
	bits := s.bits(cell)
	switch {
	case s.kind == 'i':
		spare := 64 - 8*s.size
		return strconv.FormatInt(int64(bits<<spare)>>spare, 10)
	case s.kind != 'f':
		return strconv.FormatUint(bits, 10)
	case s.size == 2:
		return strconv.FormatFloat(halfPrecision(bits), 'g', -1, 64)
	case s.size == 4:
		// The shortest form keeps 0.1 equal to a declared level or bound of 0.1.
		return strconv.FormatFloat(float64(math.Float32frombits(uint32(bits))), 'g', -1, 32)
	}
	return strconv.FormatFloat(math.Float64frombits(bits), 'g', -1, 64)
}

func (s scalar) bits(cell []byte) uint64 {
	switch s.size {
	case 1:
		return uint64(cell[0])
	case 2:
		return uint64(s.order.Uint16(cell))
	case 4:
		return uint64(s.order.Uint32(cell))
	}
	return s.order.Uint64(cell)
}

// halfPrecision returns NaN for an infinity too.
func halfPrecision(bits uint64) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch exponent {
	case 0:
		return sign * math.Ldexp(fraction, -24)
	case 31:
		return math.NaN()
	}
	return sign * math.Ldexp(1024+fraction, exponent-25)
}
