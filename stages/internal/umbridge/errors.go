package umbridge

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"strconv"
	"strings"
	"unicode"
)

// A ModelError says that the server took a request, and its model failed at it.
type ModelError struct {
	// Text is all that the server said. Summary is one short line of it that is safe to show.
	Text, Summary string
}

func (e *ModelError) Error() string { return "the server answered " + e.Summary }

// fault returns what an answer says went wrong, or nil.
func (m Model) fault(a answer) error {
	var report struct {
		Error *struct{ Type, Message string }
	}
	reported := json.Unmarshal(a.body, &report) == nil && report.Error != nil
	status := strings.TrimSpace(fmt.Sprint(a.status, " ", http.StatusText(a.status)))
	text := string(a.body)
	if reported {
		text = report.Error.Type + ": " + report.Error.Message
	}
	switch {
	case a.status == http.StatusOK && !reported:
		return nil
	case a.status/100 == 3:
		return fmt.Errorf("it answered %s with a redirect (%s), which is never followed. Put the server's own address in url", a.path, status)
	case a.status == http.StatusUnauthorized || a.status == http.StatusForbidden:
		return fmt.Errorf("it answered %s with %s. Name the user in the url, as in https://USER@HOST, and set %s", a.path, status, PasswordVariable)
	case reported && (report.Error.Type == "ModelNotFound" || report.Error.Type == "UnsupportedFeature"):
		// These would be the same at any point.
	case a.status == http.StatusInternalServerError, reported && (a.status == http.StatusOK || a.status == http.StatusBadRequest):
		return &ModelError{Text: m.withoutPassword(text), Summary: status + ", " + m.quote(text)}
	}
	return fmt.Errorf("it answered %s with %s, %s", a.path, status, m.quote(text))
}

// nonsense is the error for an answer that is not what the protocol asks for.
func (m Model) nonsense(a answer, wanted string) error {
	return fmt.Errorf("its answer to %s is not %s, but %s. Check that the url is that of a UM-Bridge server", a.path, wanted, m.quote(string(a.body)))
}

func (m Model) quote(text string) string {
	if text = m.harmless(text); text == "" {
		return "no text"
	}
	return `"` + text + `"`
}

// harmless makes one short line of a server's text, with control characters spelt out.
func (m Model) harmless(text string) string {
	const longest = 200
	var line strings.Builder
	for _, r := range strings.Join(strings.Fields(m.withoutPassword(text)), " ") {
		switch {
		case line.Len() >= longest:
			return line.String() + "..."
		case unicode.IsGraphic(r):
			line.WriteRune(r)
		default:
			line.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return line.String()
}

// withoutPassword is for servers whose error pages repeat the request.
func (m Model) withoutPassword(text string) string {
	password := os.Getenv(PasswordVariable)
	if m.URL.User == nil || password == "" {
		return text
	}
	return strings.NewReplacer(m.credentials(), "[password]", password, "[password]").Replace(text)
}
