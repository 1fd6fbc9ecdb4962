package hclspec

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// A slip is notation that people bring from other languages, or a number that
// is out of range. It is an error, but is mended so that the rest of the file
// can be checked too.
type slip struct {
	at              hcl.Range
	summary, detail string
	// stand is valid text to put in its place, and no longer than it.
	stand string
}

func (s slip) mend(src []byte) {
	text := src[s.at.Start.Byte:s.at.End.Byte]
	copy(text, s.stand+strings.Repeat(" ", len(text)))
}

// findSlips returns the slips in file order. They do not overlap.
func findSlips(tokens hclsyntax.Tokens) []slip {
	var slips []slip
	var before hclsyntax.Token
	end := 0
	for i := 0; i+1 < len(tokens); i++ {
		// In "n = 1 method = ...", what is missing is a newline, not an operator.
		assigned := i+2 < len(tokens) && tokens[i+2].Type == hclsyntax.TokenEqual && !touch(tokens[i], tokens[i+1])
		if tokens[i].Range.Start.Byte >= end && !assigned {
			s, ok := formatSlip(tokens[i:])
			if !ok {
				s, ok = slipAt(before, tokens[i], tokens[i+1])
			}
			if ok {
				slips, end = append(slips, s), s.at.End.Byte
			}
		}
		before = tokens[i]
	}
	return slips
}

func slipAt(before, t, next hclsyntax.Token) (slip, bool) {
	both := hcl.RangeBetween(t.Range, next.Range)
	switch {
	case t.Type == hclsyntax.TokenBitwiseXor, t.Type == hclsyntax.TokenStarStar:
		return slip{t.Range, "No " + string(t.Bytes) + " operator", powerHint(string(t.Bytes)), "*"}, true
	case t.Type == hclsyntax.TokenStar && next.Type == hclsyntax.TokenStar && touch(t, next) && before.Type != hclsyntax.TokenDot:
		return slip{both, "No ** operator", powerHint("**"), "*"}, true
	case t.Type == hclsyntax.TokenDot && next.Type == hclsyntax.TokenNumberLit && !endsValue(before):
		return slip{both, "Number starts with a point", fmt.Sprintf("Write 0.%s, with a digit before the point.", abridge(string(next.Bytes))), "1"}, true
	case t.Type == hclsyntax.TokenNumberLit:
		return numberSlip(before, t, next)
	case t.Type == hclsyntax.TokenIdent && bytes.HasSuffix(t.Bytes, []byte("-")) && startsValue(next):
		return slip{t.Range, "Minus sign inside a name", minusHint(string(t.Bytes) + string(next.Bytes)), "1-"}, true
	}
	return slip{}, false
}

// formatSlip finds a template's format, as in "${x:%.3f}", at the start of some tokens.
func formatSlip(tokens hclsyntax.Tokens) (slip, bool) {
	if tokens[0].Type != hclsyntax.TokenColon || tokens[1].Type != hclsyntax.TokenPercent {
		return slip{}, false
	}
	const mostTokens = 10
	format := ""
	for i := 1; i < min(len(tokens), mostTokens); i++ {
		if tokens[i].Type == hclsyntax.TokenTemplateSeqEnd {
			return slip{hcl.RangeBetween(tokens[0].Range, tokens[i-1].Range), "Format after a colon",
				fmt.Sprintf("That spelling is for template files. In a study file, write ${format(%q, x)}.", abridge(format)), ""}, true
		}
		format += string(tokens[i].Bytes)
	}
	return slip{}, false
}

func numberSlip(before, t, next hclsyntax.Token) (slip, bool) {
	text := string(t.Bytes)
	switch {
	case len(text) > maxNumberText:
		return slip{t.Range, "Number too long", fmt.Sprintf("A number may have at most %d characters; only 17 digits count.", maxNumberText), "1"}, true
	case outOfRange(text):
		return slip{t.Range, "Number out of range", text + " " + rangeHint, "1"}, true
	case before.Type == hclsyntax.TokenDot:
		return slip{}, false
	case next.Type == hclsyntax.TokenDot && touch(t, next):
		return slip{next.Range, "Number ends with a point", fmt.Sprintf("Write %s or %[1]s.0.", text), ""}, true
	case next.Type != hclsyntax.TokenNumberLit && startsValue(next):
		factor := strings.Replace(abridge(string(next.Bytes)), "(", "(...)", 1)
		return slip{t.Range, "Missing operator", fmt.Sprintf("To multiply, write %s * %s. A number takes no unit or suffix.", text, factor), "-"}, true
	}
	return slip{}, false
}

const rangeHint = "is outside the range of a 64-bit float, about 1e-308 to 1e308 in size. Change the units."

// outOfRange reports whether text is a number that overflows, or underflows to 0.
func outOfRange(text string) bool {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return errors.Is(err, strconv.ErrRange)
	}
	digits, _, _ := strings.Cut(strings.ToLower(text), "e")
	return x == 0 && strings.ContainsAny(digits, "123456789")
}

func powerHint(operator string) string {
	return fmt.Sprintf("Write a power as pow(a, 2), not a%s2.", operator)
}

func minusHint(name string) string {
	name = abridge(name)
	return fmt.Sprintf("%q reads as one name, since a name may hold a hyphen. To subtract, put spaces around the sign: %s",
		name, strings.TrimSpace(strings.ReplaceAll(name, "-", " - ")))
}

func touch(a, b hclsyntax.Token) bool { return a.Range.End.Byte == b.Range.Start.Byte }

func isName(t hclsyntax.Token) bool {
	return t.Type == hclsyntax.TokenIdent && !slices.Contains([]string{"if", "in", "for"}, string(t.Bytes))
}

func startsValue(t hclsyntax.Token) bool {
	return isName(t) || t.Type == hclsyntax.TokenNumberLit || t.Type == hclsyntax.TokenOParen
}

// endsValue reports whether a point after t would pick an item, as in list.0.
func endsValue(t hclsyntax.Token) bool {
	return isName(t) || t.Type == hclsyntax.TokenCBrack || t.Type == hclsyntax.TokenCParen || t.Type == hclsyntax.TokenCBrace
}

var backslashPair = regexp.MustCompile(`\\.?`)

// explainBackslashes rewords HCL's errors on text such as "gain\s*=", to give the spelling that works.
func explainBackslashes(tokens hclsyntax.Tokens, diags hcl.Diagnostics) {
	for _, d := range diags[:min(len(diags), maxErrors)] {
		if d.Summary != "Invalid escape sequence" || d.Subject == nil {
			continue
		}
		i := slices.IndexFunc(tokens, func(t hclsyntax.Token) bool { return t.Range.ContainsOffset(d.Subject.Start.Byte) })
		if i < 0 {
			continue
		}
		// A $ or a % splits the text between two quotes into several tokens.
		for i > 0 && tokens[i-1].Type == hclsyntax.TokenQuotedLit {
			i--
		}
		var text []byte
		for ; i < len(tokens) && tokens[i].Type == hclsyntax.TokenQuotedLit; i++ {
			text = append(text, tokens[i].Bytes...)
		}
		doubled := backslashPair.ReplaceAllStringFunc(string(text), func(pair string) string {
			if pair == `\\` || pair == `\"` {
				return pair
			}
			return `\` + pair
		})
		d.Summary, d.Detail = "Single backslash", `Between quotes, each backslash is written twice. Write "`+doubled+`".`
	}
}
