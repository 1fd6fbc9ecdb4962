package formula

import (
	"crypto/sha256"
	byteorder "encoding/binary"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A site is one call of noise: the nth to end in the text of a let or an
// output. Editing one formula therefore leaves the draws of the others alone.
type site struct {
	formula string // "let.NAME" or "output.NAME"
	nth     int
}

// A draw fills a register with standard normal draws, one for each row.
type draw struct {
	site     site
	register int
}

// Draws reports whether any output depends on noise.
func (p *Program) Draws() bool { return len(p.draws) > 0 }

// stream gives the site its own child of parent. Stored studies depend on these bits.
func (s site) stream(parent random.Stream) random.Stream {
	sum := sha256.Sum256([]byte(s.formula))
	for i := 0; i < 8; i += 2 {
		parent = parent.Sub(int(byteorder.BigEndian.Uint16(sum[i:])))
	}
	return parent.Sub(s.nth)
}

// noise compiles the next call of noise(sd): a normal draw of mean 0, or NaN
// where sd is negative.
func (c *compiler) noise(sd operand) operand {
	normal := operand{register: c.newRegister(), temporary: true}
	c.program.draws = append(c.program.draws, draw{c.site, normal.register})
	c.site.nth++
	return c.emit(scale, sd, normal)
}

func scale(out, sd, normal, _ []float64) {
	for i := range out {
		if sd[i] < 0 {
			out[i] = math.NaN()
		} else {
			out[i] = sd[i] * normal[i]
		}
	}
}
