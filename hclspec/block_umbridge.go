package hclspec

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

const (
	umbridgeExample = `{ url = "http://localhost:4242", name = "forward" }`
	mostConcurrency = 1000
)

var (
	umbridgeKeys = []string{"url", "name", "config", "concurrency"}
	// servedAttributes are those of programAttributes that a UM-Bridge model may have.
	servedAttributes = []string{"umbridge", "version", "timeout", "retries"}
)

// umbridge reads a model's umbridge attribute. It returns nil after an error.
func (l *loader) umbridge(b *hclsyntax.Block) *stages.UMBridge {
	reports, at := l.reports, rangeOf(b, "umbridge")
	l.refuseProgramParts(b)
	v, ok := l.eval(b.Body.Attributes["umbridge"].Expr, nil)
	if !ok {
		return nil
	}
	if !isMap(v) {
		l.errorf(at, "Wrong type of value", "umbridge takes a map such as %s.", umbridgeExample)
		return nil
	}
	given, server := v.AsValueMap(), &stages.UMBridge{}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		switch item := given[key]; {
		case !slices.Contains(umbridgeKeys, key):
			l.errorf(at, "Unknown key", "umbridge has no key %q.%s", abridge(key), l.advise(key, umbridgeKeys))
		case item.IsNull():
		case key == "config":
			if server.Config, ok = jsonText(item); !ok || !isMap(item) {
				l.errorf(at, "Wrong type of value", "config takes a map of texts, finite numbers, truth values, lists and maps, such as { level = 2 }.")
			}
		case key == "concurrency":
			if !isNumber(item) || !item.AsBigFloat().IsInt() || float(item) < 1 || float(item) > mostConcurrency {
				l.errorf(at, "Invalid concurrency", "concurrency takes a whole number from 1 to %d, but this is %s.", mostConcurrency, describe(item))
			} else {
				server.Concurrency = int(float(item))
			}
		case !isString(item):
			l.errorf(at, "Wrong type of value", "%s takes text in quotes, but this is %s.", key, describe(item))
		case key == "url":
			server.URL = item.AsString()
		default:
			server.Name = item.AsString()
		}
	}
	if l.reports == reports && (server.URL == "" || server.Name == "") {
		l.errorf(at, "Missing key", "umbridge needs the server's url and the name of its model, as in %s.", umbridgeExample)
	}
	if l.reports > reports {
		return nil
	}
	return server
}

// refuseProgramParts reports the attributes that only a program on this machine has a use for.
func (l *loader) refuseProgramParts(b *hclsyntax.Block) {
	for _, a := range inFileOrder(b.Body.Attributes) {
		if slices.Contains(programAttributes, a.Name) && !slices.Contains(servedAttributes, a.Name) {
			l.errorf(a.NameRange, "Program and server mixed", "%s is for a program, but a UM-Bridge server evaluates this model. Remove it.", a.Name)
		}
	}
	for _, output := range b.Body.Blocks {
		for _, a := range inFileOrder(output.Body.Attributes) {
			if slices.Contains(readerAttributes, a.Name) {
				l.errorf(a.NameRange, "Program and server mixed", "The outputs of a UM-Bridge model are the server's values, in order. Remove %s.", a.Name)
			}
		}
	}
}

// jsonText writes a value as JSON, with the keys of a map in order. It is part of a run's key.
func jsonText(v cty.Value) (string, bool) {
	var items []string
	switch {
	case v.IsNull():
		return "null", true
	case isString(v):
		text, err := json.Marshal(v.AsString())
		return string(text), err == nil
	case isNumber(v):
		return renderNumber(v), !math.IsInf(float(v), 0)
	case v.Type() == cty.Bool:
		return render(v), true
	case !isList(v) && !isMap(v):
		return "", false
	}
	for key, item := range v.Elements() {
		text, ok := jsonText(item)
		if !ok {
			return "", false
		}
		if isMap(v) {
			name, _ := jsonText(key)
			text = name + ": " + text
		}
		items = append(items, text)
	}
	if isMap(v) {
		return "{" + strings.Join(items, ", ") + "}", true
	}
	return "[" + strings.Join(items, ", ") + "]", true
}
