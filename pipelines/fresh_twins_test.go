package pipelines

import "math"

// freshTwins were written once the method was settled. Do not tune on them: after a change of method, write new ones.
var freshTwins = map[string]twin{
	"spillway": func(x []float64) float64 {
		head, crest, pipe, weir := x[0], x[1], x[2], x[3]
		over := max(head-crest, 0)
		return pipe*math.Sqrt(math.Abs(head)) + weir*over*math.Sqrt(over)
	},
	"backlash": func(x []float64) float64 {
		push, gap, stiff, soft, preload := x[0], x[1], x[2], x[3], x[4]
		return soft*push + stiff*math.Copysign(max(math.Abs(push)-gap, 0), push) + preload
	},
	"weakest": func(x []float64) float64 {
		r1, r2, r3, load, split := x[0], x[1], x[2], x[3], x[4]
		return min(r1-2*split*load, r2-2*load+2*split*load, r3-1.1*load)
	},
	"tresca": func(x []float64) float64 {
		sx, sy, shear, notch := x[0], x[1], x[2], x[3]
		root := math.Sqrt((sx-sy)*(sx-sy)/4 + shear*shear)
		first, second := (sx+sy)/2+root, (sx+sy)/2-root
		return notch * max(first-second, math.Abs(first), math.Abs(second))
	},
	"pump": func(x []float64) float64 {
		shutoff, lift, pipe, droop, limit, wear := x[0], x[1], x[2], x[3], x[4], x[5]
		return wear * min(limit, math.Sqrt(max(0, shutoff-lift)/(droop+pipe)))
	},
	"finned": func(x []float64) float64 {
		inner, outer, wall, conductivity, rise := x[0], x[1], x[2], x[3], x[4]
		return rise * inner * outer * conductivity / (conductivity*(inner+outer) + wall*inner*outer)
	},
	"inhibited": func(x []float64) float64 {
		substrate, half, poison, peak := x[0], x[1], x[2], x[3]
		return peak / (1 + half/substrate + substrate/poison)
	},
	"queue": func(x []float64) float64 {
		arrivals, service, spread, transit := x[0], x[1], x[2], x[3]
		use := arrivals / service
		return transit + (1+spread)*use/(2*service*(1-use))
	},
	"lens": func(x []float64) float64 {
		focal, object, sensor, aperture, floor := x[0], x[1], x[2], x[3], x[4]
		image := focal * object / (object - focal)
		return math.Hypot(floor, aperture*(sensor-image)/image)
	},
	"divider": func(x []float64) float64 {
		upper, lower, load, supply := x[0], x[1], x[2], x[3]
		return supply / (1 + upper/lower + upper/load)
	},
	"breaker": func(x []float64) float64 {
		current, setting, resistance, duration := x[0], x[1], x[2], x[3]
		if current > setting {
			duration = 3
		}
		return duration * resistance * current * current
	},
	"slip": func(x []float64) float64 {
		push, weight, grip, stiffness, glide := x[0], x[1], x[2], x[3], x[4]
		if push/weight <= grip {
			return push / stiffness
		}
		return (5*push - 4*glide*grip*weight) / stiffness
	},
	"tariff": func(x []float64) float64 {
		energy, peak, price, reactive := x[0], x[1], x[2], x[3]
		bill := price*energy + peak
		if peak > 27 {
			bill += 25
		}
		if reactive > 0.85 {
			bill += 12
		}
		return bill
	},
	"ignition": func(x []float64) float64 {
		temperature, onset, width, feed, leak := x[0], x[1], x[2], x[3], x[4]
		return feed * (leak*temperature/500 + (1+math.Tanh((temperature-onset)/(2*width)))/2)
	},
	"crack": func(x []float64) float64 {
		flaw, rate, stress, critical := x[0], x[1], x[2], x[3]
		return (math.Sqrt(critical) - math.Sqrt(flaw)) / (math.Sqrt(flaw*critical) * rate * stress * stress * stress)
	},
	"windload": func(x []float64) float64 {
		wind, gust, drag, ice, dead := x[0], x[1], x[2], x[3], x[4]
		return (1 + ice) * (dead + 0.6*drag*gust*gust*wind*wind)
	},
	"plume": func(x []float64) float64 {
		release, wind, offset, spread, background := x[0], x[1], x[2], x[3], x[4]
		return background + release*math.Exp(-offset*offset/(2*spread*spread))/wind/spread
	},
	"slope": func(x []float64) float64 {
		cohesion, friction, depth, water, weight := x[0], x[1], x[2], x[3], x[4]
		return (cohesion/depth + 0.75*(weight-9.81*water)*math.Tan(friction)) / (0.433 * weight)
	},
	"runup": func(x []float64) float64 {
		height, period, slope, rough, tide := x[0], x[1], x[2], x[3], x[4]
		return tide + rough*height*min(2.06*slope*period/math.Sqrt(height), 3)
	},
	"bridge": func(x []float64) float64 {
		arm, other, excitation, drift := x[0], x[1], x[2], x[3]
		return excitation*(arm-other)/(2*(arm+other)) + drift
	},
	"diode": func(x []float64) float64 {
		current, leakage, ideality, series, heat := x[0], x[1], x[2], x[3], x[4]
		return series*current + 8.617e-5*heat*ideality*math.Log1p(current/leakage)
	},
	"stack": func(x []float64) float64 {
		a, b, c, d, e, f, g, h, i, j, k, shim := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], x[8], x[9], x[10], x[11]
		return a/2 + max(a/2+b+c+e+f+i+shim, d+g+h+j+k+0.8)
	},
}
