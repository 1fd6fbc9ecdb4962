package simulator

import (
	"fmt"
	"strconv"
	"strings"
)

// paramsFile writes Dakota's parameters file, asking for values only.
// The standard layout is that of Dakota's ProcessApplicInterface.
func (p *Program) paramsFile(point []float64) []byte {
	if p.manifest.Spec.Protocol == dakotaJSON {
		return p.paramsJSON(point)
	}
	var out []byte
	line := func(value any, tag string) { out = fmt.Appendf(out, "%43v %s\n", value, tag) }
	inputs, values := p.manifest.Spec.Inputs, p.values(point)
	line(len(inputs), "variables")
	for _, name := range inputs {
		line(values[name].dakota(), name)
	}
	line(len(p.readers), "functions")
	for i, r := range p.readers {
		line(1, fmt.Sprintf("ASV_%d:%s", i+1, r.Name))
	}
	line(len(inputs), "derivative_variables")
	for i, name := range inputs {
		line(i+1, fmt.Sprintf("DVV_%d:%s", i+1, name))
	}
	line(0, "analysis_components")
	line(p.evalID(point), "eval_id")
	line(0, "metadata")
	return out
}

// paramsJSON has the members that Dakota's JSONParametersFileWriter gives.
func (p *Program) paramsJSON(point []float64) []byte {
	var variables, responses, derivatives []string
	for i, name := range p.manifest.Spec.Inputs {
		variables = append(variables, fmt.Sprintf(`{"label": %s, "value": %s}`, labelValue(name).json(), p.value(i, point).json()))
		derivatives = append(derivatives, strconv.Itoa(i+1))
	}
	for _, r := range p.readers {
		responses = append(responses, fmt.Sprintf(`{"label": %s, "active_set": 1}`, labelValue(r.Name).json()))
	}
	return fmt.Appendf(nil, `{
  "variables": [%s],
  "responses": [%s],
  "derivative_variables": [%s],
  "analysis_components": [],
  "eval_id": "%d",
  "metadata": []
}
`, strings.Join(variables, ", "), strings.Join(responses, ", "), strings.Join(derivatives, ", "), p.evalID(point))
}

// evalID comes from the key: a counter would make a run depend on its row.
func (p *Program) evalID(point []float64) int64 {
	id, _ := strconv.ParseInt(p.Key(point)[:7], 16, 32)
	return id + 1
}

var dakotaTokens = strings.NewReplacer("{PARAMETERS}", dakotaParams, "{RESULTS}", dakotaResults)

// nameDakotaFiles tells a driver of its two files in Dakota's other ways: by tokens in its arguments, and by variables.
func (c *Command) nameDakotaFiles() {
	for i, argument := range c.Args {
		c.Args[i] = dakotaTokens.Replace(argument)
	}
	c.Env = append(c.Env, "DAKOTA_PARAMETERS_FILE="+dakotaParams, "DAKOTA_RESULTS_FILE="+dakotaResults)
}
