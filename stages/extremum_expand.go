package stages

// An expansion makes the stages of one extremum block.
type expansion struct {
	*extremum
	name     string
	settings map[string]Setting
	scope    *Scope
	stages   []*Stage
	problems []*Problem
	// invalid is set once there is a problem. Later stages are not checked, as
	// they would only repeat it.
	invalid bool
}

var sides = []string{"bottom", "top"}

// add makes an inner step.
func (x *expansion) add(kindName, key string, settings Map) *Stage {
	address := kindName + "." + x.name + "." + key
	k, _ := kindNamed(kindName)
	s := &Stage{kind: k, address: address, config: k.defaults(), invalid: true}
	if !x.invalid {
		if kindName == "sample" || kindName == "evaluate" || kindName == "resample" {
			settings["stream"] = Text(string(x.Stream) + " " + kindName + " " + key)
		}
		var problems []*Problem
		s, problems = New(kindName, address, settings, x.scope)
		for _, p := range problems {
			if _, given := x.settings[p.Attribute]; !given {
				p.Attribute = ""
			}
		}
		x.problems, x.invalid = append(x.problems, problems...), s.invalid
	}
	s.auxiliary = true
	x.stages = append(x.stages, s)
	return s
}

func (x *expansion) expand() {
	pool := x.add("sample", "pool", Map{"n": Number(200000)})
	fitOf := func(key string, runs List) *Stage {
		return x.add("fit", key, Map{"from": runs, "solver": Text("lars"), "degree": Number(5), "output": Text(x.Output)})
	}
	runs := List{x.From}
	if x.From == nil {
		run := func(key string, points *Stage) *Stage {
			return x.add("evaluate", key, Map{"from": points, "model": x.settings["model"], "on_failure": Text(x.OnFailure)})
		}
		runs = List{run("first", x.add("sample", "first", Map{"n": Number(x.Budget - x.Budget/4*2)}))}
		guess := x.add("evaluate", "guess", Map{"from": pool, "model": fitOf("first", runs)})
		for _, side := range sides {
			tail := x.add("filter", "guess_"+side, Map{"from": guess, "side": Text(side), "fraction": Number(x.Fraction)})
			runs = append(runs, run(side, x.add("resample", side, Map{"from": tail, "n": Number(x.Budget / 4)})))
		}
	}
	final := fitOf("final", runs)
	final.auxiliary = false
	x.add("indices", "global", Map{"from": final}).auxiliary = false
	predicted := x.add("evaluate", "pool", Map{"from": pool, "model": final})
	for _, side := range sides {
		tail := func(key string, fraction float64) {
			kept := x.add("filter", key, Map{"from": predicted, "side": Text(side), "fraction": Number(fraction)})
			x.add("indices", key, Map{"from": final, "over": kept}).auxiliary = false
		}
		tail(side, x.Fraction)
		for _, fraction := range x.Profile {
			tail(side+"_"+exact(fraction), fraction)
		}
	}
}
