package pipelines

import "math"

// A twin is the plain Go version of the model in testdata/functions/NAME.hcl, without any noise.
// It takes the inputs in the file's order.
type twin func(x []float64) float64

// sets are in the survey's order. All but fresh were used to develop the method.
var sets = []string{"smooth", "rough", "hard", "development", "fresh"}

// twins are by set, then by name.
var twins = map[string]map[string]twin{
	"smooth": {
		"borehole": borehole, "piston": piston, "wing": wing, "otl": otl, "ishigami": ishigami,
		"margin": margin, "dose": dose, "column": column, "many": many,
	},
	"rough": {
		"modes": modes, "resonance": resonance, "stall": stall, "gfun": gfun,
		"ridge40": ridge40, "saturation": saturation, "plastic": plastic,
	},
	"hard":        {"robot": robot, "step": step, "waves": waves, "noisy": piston},
	"development": {"ratio": saturation, "clip": clip, "friction": friction, "fatigue": fatigue, "buckle": buckle},
	"fresh":       freshTwins,
}

func borehole(x []float64) float64 {
	rw, r, tu, hu, tl, hl, length, kw := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]
	return 2 * math.Pi * tu * (hu - hl) / (math.Log(r/rw)*(1+tu/tl) + 2*length*tu/(rw*rw*kw))
}

func piston(x []float64) float64 {
	m, s, v0, k, p0, ta, t0 := x[0], x[1], x[2], x[3], x[4], x[5], x[6]
	a, gas := p0*s+19.62*m-k*v0/s, p0*v0*ta/t0
	v := s / (2 * k) * (math.Sqrt(a*a+4*k*gas) - a)
	return 2 * math.Pi * math.Sqrt(m/(k+s*s*gas/(v*v)))
}

// wing adds logarithms, which is several times as fast as multiplying powers.
func wing(x []float64) float64 {
	area, fuel, aspect, sweep, q, taper, tc, nz, gross, paint := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], x[8], x[9]
	c, ln := math.Cos(sweep*math.Pi/180), math.Log
	return area*paint + 0.036*math.Exp(0.758*ln(area)+0.0035*ln(fuel)+0.3*ln(aspect*aspect/(100*tc*c*c*c))+
		0.006*ln(q)+0.04*ln(taper)+0.49*ln(nz*gross))
}

// robot works in the frame of the first segment.
func robot(x []float64) float64 {
	u, v, angle := x[0], 0.0, 0.0
	for i := 1; i < 4; i++ {
		angle += x[4+i]
		sin, cos := math.Sincos(angle)
		u, v = u+x[i]*cos, v+x[i]*sin
	}
	return math.Sqrt(u*u + v*v)
}

func otl(x []float64) float64 {
	rb1, rb2, rf, rc1, b := x[0], x[1], x[2], x[3], x[5]*(x[4]+9)
	return (12*rb2/(rb1+rb2)+0.74)*b/(b+rf) + 11.35*rf/(b+rf) + 0.74*rf*b/((b+rf)*rc1)
}

func ishigami(x []float64) float64 {
	sin, square := math.Sin(x[1]), x[2]*x[2]
	return math.Sin(x[0])*(1+0.1*square*square) + 7*sin*sin
}

func margin(x []float64) float64 { return x[0] - 6e-6*x[1]*x[2]/(x[3]*x[4]*x[4]) }

func dose(x []float64) float64 { return x[1] * (x[0]*math.Exp(-x[4])/x[2] + x[3]) }

func column(x []float64) float64 {
	squash := x[2] * x[3] * x[4]
	return 4*x[1]/(squash*x[4]) + x[0]*x[0]/(squash*squash)
}

func many(x []float64) float64 {
	ridge := 0.0
	for i, v := range x {
		ridge += v / float64(2+i)
	}
	return math.Exp(ridge) + 0.5*x[1]*x[4] + 0.4*x[2]*x[2]
}

func step(x []float64) float64 {
	slope := x[0] + 0.6*x[1] + 0.3*x[2]
	if x[2]+x[3] > 1.6 {
		return slope + 1.5
	}
	return slope
}

func waves(x []float64) float64 { return x[0] + 0.5*x[1] + 0.4*math.Sin(20*x[2]+12*x[1]*x[3]) }

func modes(x []float64) float64 {
	p, q, t, w, e, fy := x[0], x[1], x[2], x[3], x[4], x[5]
	return max(p/(12*w*fy), q/(5.2*t*fy), (p+q)/(17*e*t*t*w)) / t
}

func resonance(x []float64) float64 {
	m, k, zeta, omega, force := x[0], x[1], x[2], x[3], x[4]
	spring := k - m*omega*omega
	return force / math.Sqrt(spring*spring+4*zeta*zeta*omega*omega*k*m)
}

func stall(x []float64) float64 {
	lift := x[0] * x[2] * x[3] * x[3] * x[4] / 2
	if x[0] > x[1] {
		return 0.65 * lift
	}
	return lift
}

func gfun(x []float64) float64 {
	product := 1.0
	for i, a := range [...]float64{0.5, 1, 3, 6, 20, 50} {
		product *= (math.Abs(4*x[i]-2) + a) / (1 + a)
	}
	return product
}

var ridgeDirections = [2][40]float64{{
	-0.001, 0.150, 0.225, -0.027, 0.199, -0.179, -0.035, 0.009, 0.364, 0.466, 0.409, 0.255, -0.028, 0.414, 0.007, 0.206,
	0.119, -0.117, 0.003, 0.053, -0.009, 0.091, -0.091, -0.052, 0.035, -0.038, -0.003, 0.008, 0.002, -0.048, -0.006,
	-0.003, 0.014, -0.020, 0.027, -0.012, 0.008, -0.019, 0.004, 0.003,
}, {
	0.177, -0.405, -0.372, 0.576, -0.150, 0.041, -0.320, 0.209, 0.055, -0.084, 0.147, 0.177, -0.047, 0.114, 0.020, 0.037,
	-0.039, -0.144, 0.088, 0.016, 0.001, 0.049, -0.146, -0.018, 0.125, -0.077, 0.024, 0.031, 0.025, -0.045, -0.017, -0.033,
	0.002, 0.015, -0.003, -0.041, 0.002, 0.001, -0.003, 0.020,
}}

func ridge40(x []float64) float64 {
	u, v := 0.0, 0.0
	for i, value := range x {
		u, v = u+ridgeDirections[0][i]*value, v+ridgeDirections[1][i]*value
	}
	return math.Exp(0.9*u) + v*(u+0.6*v)
}

func saturation(x []float64) float64 { return x[0] * x[1] / (x[1] + x[2]) }

func plastic(x []float64) float64 {
	stress, yield, modulus, hardening := x[0]/x[1], x[2], x[3], x[4]
	if stress > yield {
		return 1000 * (yield + (stress-yield)/hardening) / modulus
	}
	return 1000 * stress / modulus
}

func clip(x []float64) float64 { return x[4]*min(x[0]*x[1], x[2]) + x[3] }

func friction(x []float64) float64 {
	reynolds, roughness, slenderness, transition := x[0], x[1], x[2]/x[3], x[4]
	if reynolds < transition {
		return slenderness * 64 / reynolds
	}
	return slenderness * 0.11 * math.Sqrt(math.Sqrt(roughness+68/reynolds))
}

func fatigue(x []float64) float64 {
	damage := x[0] / 1000
	if excess := x[0] - x[1]; excess > 0 {
		damage += math.Exp(x[2] / 2 * math.Log(excess/50))
	}
	return x[3] * x[4] * damage
}

func buckle(x []float64) float64 {
	load, stiffness, crook, length, area := x[0], x[1], x[2], x[3], x[4]
	return load / area * (1 + 5*crook/max(1-load*length*length/stiffness, 0.1))
}
