package hclspec

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

const deckStudy = `variable "k" { default = 2 }
variable "unused" { default = 1 }
variable "mesh" { default = "fine" }
locals {
  span = 3 * var.k
  cards = { oak = "*WOOD", steel = "*METAL" }
}
input "a" { distribution = uniform(1, 9) }
input "m" { distribution = discrete(LABELS) }
model "m" {
  command = ["cat", "deck"]
  templates = { deck = "deck.tpl" }
  output "y" {}
}
sample "s" { n = 4 }
evaluate "e" {
  from = sample.s
  model = model.m
}`

func parseDeck(t *testing.T, deck, labels string, vars map[string]string) (*Study, error) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "deck.tpl"), []byte(deck), 0o666); err != nil {
		t.Fatal(err)
	}
	return Parse(filepath.Join(dir, "study.hcl"), []byte(strings.Replace(deckStudy, "LABELS", labels, 1)), Options{Vars: vars})
}

func TestPlaceholderErrors(t *testing.T) {
	for placeholder, want := range map[string]string{
		"${b * 2}":            `There is no input "b"`,
		"${HOME}":             "write $${",
		"${HOME:-/tmp}":       "write $${",
		"${}":                 "no expression",
		"${k}":                "var.k",
		"${var.kk}":           "Did you mean var.k?",
		"${a^2}":              "pow(a, 2)",
		"${a-1}":              "put spaces",
		"${a // 2}":           "floor(a / b)",
		"${sqr(a)}":           `"sqrt"`,
		"${m * 2}":            "has labels",
		"${local.cards}":      "a number or text",
		"${sample.s}":         "no stage or model",
		"${a * 2:%s}":         "no format",
		"${var.mesh:%f}":      "which is text",
		"${var.mesh:%3s}":     "widen the field",
		"${var.k / 4:%d}":     "not the whole number",
		"${log(var.k - 2)}":   "-Inf",
		"${a + noise(1)}":     "noise",
		`${{ oak = "x" }[m]}`: `"steel"`,
	} {
		_, err := parseDeck(t, "* title\n"+placeholder, `["oak", "steel"]`, nil)
		if err == nil || strings.Count(err.Error(), "Error:") != 1 || !strings.Contains(err.Error(), "deck.tpl line 2") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: want one error with %q, got %v", placeholder, want, err)
		}
	}
}

func TestKeysOfPlaceholders(t *testing.T) {
	type study struct {
		deck, labels string
		vars         map[string]string
	}
	const labels = `["oak", "steel"]`
	k3 := map[string]string{"k": "3"}
	for _, c := range []struct {
		a, b study
		same bool
	}{
		{study{"${a * var.k}", labels, nil}, study{"${a * var.k}", labels, k3}, false},
		{study{"${local.span}", labels, nil}, study{"${local.span}", labels, k3}, false},
		{study{"${a * var.k}", labels, nil}, study{"${a * var.k}", labels, map[string]string{"unused": "5"}}, true},
		{study{"${a * var.k} ${local.span} ${var.mesh}", labels, nil}, study{"${ (a*2) } 6 fine", labels, nil}, true},
		{study{`${var.mesh == "fine" ? a : a * var.k}`, labels, k3}, study{"${a}", labels, nil}, true},
		{study{"${a * 2:%.8e}", labels, nil}, study{"${a * 2:%.9e}", labels, nil}, false},
		{study{`${a > 2 ? "x" : "y"}`, labels, nil}, study{`${a > 2 ? "x" : "z"}`, labels, nil}, false},
		// Both compare with the second label, and differ at steel.
		{study{`${m == "steel"}`, labels, nil}, study{`${m == "tin"}`, `["steel", "tin"]`, nil}, false},
	} {
		var keys [2][]string
		for i, s := range []study{c.a, c.b} {
			parsed, err := parseDeck(t, s.deck, s.labels, s.vars)
			if err != nil {
				t.Fatal(err)
			}
			for _, line := range parsed.Stages[1].Key(1, 0) {
				if strings.Contains(line.Label, "template") {
					keys[i] = append(keys[i], line.Value)
				}
			}
		}
		if keys[0] == nil || reflect.DeepEqual(keys[0], keys[1]) != c.same {
			t.Errorf("%+v has the keys %v", c, keys)
		}
	}
}
