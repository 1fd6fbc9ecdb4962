package figure

import (
	"math"
	"strconv"
	"strings"
)

type tick struct {
	value float64
	text  string
}

// A ruler is the ticks of an axis. Where they would need too many digits, they show the
// distance from an offset, which the title names.
type ruler struct {
	ticks  []tick
	offset float64
}

func (r ruler) texts() []string {
	texts := make([]string, len(r.ticks))
	for i, t := range r.ticks {
		texts[i] = t.text
	}
	return texts
}

// title is "name − offset (unit)". The name is shortened first.
func (r ruler) title(a Axis, size, width float64) string {
	suffix := ""
	if r.offset > 0 {
		suffix = " − " + number(r.offset, -1)
	} else if r.offset < 0 {
		suffix = " + " + number(-r.offset, -1)
	}
	if unit := fit(a.Unit, size, 0.45*width); unit != "" {
		suffix += " (" + unit + ")"
	}
	return strings.TrimSpace(fit(a.Title, size, width-textWidth(suffix, size)) + suffix)
}

// ruler returns ticks about spacing apart, or fewer if their labels need more room. Labels lie
// along the axis if lengthwise, and otherwise across it.
func (s scale) ruler(spacing, size float64, lengthwise bool) ruler {
	if len(s.Labels) > 0 {
		return s.categories(size, 110)
	}
	roomy := func(r ruler) bool {
		if lengthwise {
			return s.closest(r) >= widest(r.texts(), size)+8
		}
		return s.closest(r) >= size+3
	}
	var r ruler
	for n := max(2, s.length()/spacing); n > 0.3; n *= 0.85 {
		if r = s.ticks(n); roomy(r) {
			break
		}
	}
	// One tick gives no scale. The outermost two of a finer ruler do.
	for n := 3.0; len(r.ticks) < 2 && n < 12; n++ {
		if fine := s.ticks(n); len(fine.ticks) > 1 {
			if ends := (ruler{[]tick{fine.ticks[0], fine.ticks[len(fine.ticks)-1]}, fine.offset}); roomy(ends) {
				r = ends
			}
		}
	}
	return r
}

// ticks returns about n, whatever room their labels need.
func (s scale) ticks(n float64) ruler {
	if s.Log {
		return s.logTicks(n)
	}
	return linearTicks(s.lo, s.hi, n, s.whole)
}

// closest is the least distance between two ticks.
func (s scale) closest(r ruler) float64 {
	least := math.Inf(1)
	for i := 1; i < len(r.ticks); i++ {
		least = min(least, math.Abs(s.at(r.ticks[i].value)-s.at(r.ticks[i-1].value)))
	}
	return least
}

// categories labels as many categories as there is room for across the axis.
func (s scale) categories(size, width float64) ruler {
	var r ruler
	stride := math.Ceil((size + 1) * (s.hi - s.lo) / s.length())
	for i, text := range fitAll(s.Labels, size, width) {
		if math.Mod(float64(i), stride) == 0 {
			r.ticks = append(r.ticks, tick{float64(i), text})
		}
	}
	return r
}

// linearTicks divides a range into about n steps of 1, 2 or 5 times a power of ten.
func linearTicks(lo, hi, n float64, whole bool) ruler {
	rough := (hi - lo) / n
	if whole {
		rough = max(rough, 1)
	}
	power := int(math.Floor(math.Log10(rough)))
	multiple := 1.0
	switch m := rough / math.Pow10(power); {
	case m > 7.1:
		power++
	case m > 3.2:
		multiple = 5
	case m > 1.42:
		multiple = 2
	}
	step := multiple * math.Pow10(power)
	var r ruler
	if max(math.Abs(lo), math.Abs(hi)) > 2e6*math.Pow10(power) {
		coarse := int(math.Ceil(math.Log10(hi-lo))) + 1
		r.offset = decimal(math.Round(lo/math.Pow10(coarse)), coarse)
		lo, hi = lo-r.offset, hi-r.offset
	}
	size := max(math.Abs(lo), math.Abs(hi))
	exponential := size >= 1e6 && power >= 4 || size < 2e-3
	for k := math.Ceil(lo/step - 1e-9); k <= hi/step+1e-9; k++ {
		v := decimal(k*multiple, power)
		text := signed(strconv.FormatFloat(v, 'f', max(0, -power), 64))
		if v == 0 {
			text = "0"
		} else if exponential {
			text = scientific(v, max(0, int(math.Floor(math.Log10(math.Abs(v))+1e-9))-power))
		}
		r.ticks = append(r.ticks, tick{r.offset + v, text})
	}
	return r
}

// logTicks marks decades, with 2 and 5 between them if they are few.
func (s scale) logTicks(n float64) ruler {
	decades := s.hi - s.lo
	if decades < 0.9 {
		return linearTicks(math.Pow(10, s.lo), math.Pow(10, s.hi), n, s.whole)
	}
	multiples := []float64{1}
	if 3*decades <= 1.5*n {
		multiples = []float64{1, 2, 5}
	}
	stride := int(math.Ceil(decades / (1.5 * n)))
	var r ruler
	for power := int(math.Floor(s.lo)); float64(power) <= s.hi; power++ {
		for _, m := range multiples {
			v := decimal(m, power)
			if at := math.Log10(v); power%stride != 0 || at < s.lo || at > s.hi {
				continue
			}
			text := scientific(v, 0)
			if s.lo > -4 && s.hi < 5 || power == 0 {
				text = strconv.FormatFloat(v, 'f', -1, 64)
			}
			r.ticks = append(r.ticks, tick{v, text})
		}
	}
	return r
}

// decimal is the float nearest to the integer m times 10^power, which a product may miss.
func decimal(m float64, power int) float64 {
	v, _ := strconv.ParseFloat(strconv.FormatFloat(m, 'f', 0, 64)+"e"+strconv.Itoa(power), 64) // ±Inf if too large
	return v
}

// number writes v to so many significant digits, or exactly if that is -1.
func number(v float64, digits int) string {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	if size := math.Abs(v); size != 0 && (size < 1e-3 || size >= 1e6) {
		return scientific(v, -1)
	}
	return signed(strconv.FormatFloat(v, 'f', -1, 64))
}

func scientific(v float64, decimals int) string {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', decimals, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return signed(mantissa + "e" + strconv.Itoa(power))
}

func signed(text string) string { return strings.ReplaceAll(text, "-", "−") }
