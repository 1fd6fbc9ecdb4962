package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// interpreters has the program that runs each sort of script, by extension.
var interpreters = map[string]string{".py": "python3", ".r": "Rscript", ".jl": "julia", ".m": "octave", ".sh": "sh"}

var publicFunction = regexp.MustCompile(`(?m)^def +([A-Za-z]\w*) *\(\s*[^)\s]`)

// refuseScript returns an error if path, which should be a study, names a script.
func refuseScript(path string) error {
	extension, name := strings.ToLower(filepath.Ext(path)), filepath.Base(path)
	interpreter, isScript := interpreters[extension]
	if !isScript {
		return nil
	}
	model := fmt.Sprintf("command = [%q, %q]", interpreter, name)
	contract := "The script reads inputs.json and prints its outputs as JSON."
	if extension == ".py" {
		function := "simulate"
		code, _ := os.ReadFile(path) // Without it, the example has a made-up name.
		if found := publicFunction.FindAllSubmatch(code, -1); found != nil {
			function = string(found[len(found)-1][1])
		}
		model = fmt.Sprintf("python = %q", name+":"+function)
		contract = "The function is called with the inputs as keywords, and returns a number, a list or a dict."
	}
	return wrongStudy("A script is not a study", fmt.Sprintf(`tailwise needs a study file, which describes the inputs and names %s as the model.
Save this beside it as study.hcl, with an input block for each input, and give that to the command:

  input "x" { distribution = uniform(0, 1) }

  model "sim" {
    %s
    output "y" {}
  }

  extremum "y" {
    model  = model.sim
    budget = 200
  }

%s`, name, model, contract))
}
