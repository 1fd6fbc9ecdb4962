//go:build integration

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"html"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tailwise-uq/tailwise/pipelines"
	"github.com/tailwise-uq/tailwise/stages"
)

// A visit is what Chromium made of a page.
type visit struct {
	dom               string
	console, requests []string
}

func openInChromium(t *testing.T, page string, flags ...string) visit {
	t.Helper()
	dir := t.TempDir()
	netLog := filepath.Join(dir, "net.json")
	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
		"--user-data-dir=" + filepath.Join(dir, "profile"), "--enable-logging=stderr", "--log-net-log=" + netLog, "--dump-dom"}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // It does not start as root otherwise.
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "chromium", append(append(args, flags...), "file://"+page)...)
	cmd.Stderr = &stderr
	dom, err := cmd.Output()
	if err != nil {
		t.Fatalf("this test needs chromium on the PATH: %v\n%s", err, &stderr)
	}
	return visit{string(dom), regexp.MustCompile(`.*:CONSOLE\b.*`).FindAllString(stderr.String(), -1), pageRequests(t, netLog)}
}

// pageRequests leaves out the browser's own requests, which have no initiator.
func pageRequests(t *testing.T, netLog string) (urls []string) {
	t.Helper()
	var log struct {
		Events []struct {
			Params struct{ URL, Initiator any }
		}
	}
	data, err := os.ReadFile(netLog)
	if err == nil {
		err = json.Unmarshal(data, &log)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, event := range log.Events {
		if p := event.Params; p.URL != nil && p.Initiator != nil && p.Initiator != "not an origin" {
			urls = append(urls, fmt.Sprint(p.URL))
		}
	}
	return urls
}

// TestChromiumNoticesFaults shows that the checks of the reports can fail.
func TestChromiumNoticesFaults(t *testing.T) {
	server := httptest.NewServer(http.NotFoundHandler())
	defer server.Close()
	page := filepath.Join(t.TempDir(), "faulty.html")
	if err := os.WriteFile(page, []byte(`<script>console.error("fault")</script><img src="`+server.URL+`/a.png">`), 0o666); err != nil {
		t.Fatal(err)
	}
	if v := openInChromium(t, page); len(v.console) == 0 || len(v.requests) == 0 {
		t.Errorf("console %q and requests %q, want some of each", v.console, v.requests)
	}
}

func TestReportsOfExamples(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, pipelines.Files); err != nil {
		t.Fatal(err)
	}
	studies, _ := filepath.Glob(filepath.Join(dir, "*.hcl"))
	if len(studies) == 0 {
		t.Fatal("there are no examples")
	}
	for _, study := range studies {
		t.Run(filepath.Base(study), func(t *testing.T) { checkReport(t, study) })
	}
}

func TestReportKeepsTextAsText(t *testing.T) {
	text, err := os.ReadFile("testdata/mixed.hcl")
	study := filepath.Join(t.TempDir(), `<b>'mixed'.hcl`)
	if err == nil {
		err = os.WriteFile(study, text, 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
	dom := checkReport(t, study, "--replicates", "2")
	body, _, _ := strings.Cut(dom, "<pre>") // The study's text holds them all.
	shown := html.UnescapeString(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(body, ""))
	for _, want := range []string{`<b>'mixed'.hcl`, `<script>console.error('unit')</script>`, `<script>1</script>`,
		`"><img src=x onerror='console.error(1)'> & </pre></svg>`, `</text><script>console.error("N")</script>`, `</title><script>console.error('about')</script>`} {
		if !strings.Contains(shown, want) {
			t.Errorf("the page does not show %s", want)
		}
	}
}

// ownScripts matches the start of the what-if panel's script, and of its data.
var ownScripts = regexp.MustCompile(`<script>\n"use strict";|<script type="application/json">`)

// checkReport runs a study, opens its report, and returns the document.
func checkReport(t *testing.T, study string, flags ...string) string {
	t.Helper()
	call := func(args ...string) []byte {
		var stderr bytes.Buffer
		cmd := exec.CommandContext(t.Context(), "tailwise", append(args, flags...)...)
		cmd.Stderr = &stderr
		out, err := cmd.Output()
		if err != nil {
			t.Fatalf("tailwise %s: %v\n%s", args[0], err, &stderr)
		}
		return out
	}
	var run struct{ Results stages.Result }
	if err := json.Unmarshal(call("run", study, "--json"), &run); err != nil {
		t.Fatal(err)
	}
	page := filepath.Join(t.TempDir(), "report.html")
	call("report", study, "-o", page)
	v := openInChromium(t, page)
	if v.console != nil || v.requests != nil {
		t.Errorf("console %q and requests %q, want none", v.console, v.requests)
	}
	if element := regexp.MustCompile(`<(script|img|b|iframe|object)[ >]`).FindString(ownScripts.ReplaceAllString(v.dom, "")); element != "" {
		t.Errorf("the page has the element %s", element)
	}
	if len(v.dom) > 3e6 || !strings.Contains(v.dom, "<svg") {
		t.Errorf("the page has %d bytes and %d figures", len(v.dom), strings.Count(v.dom, "<svg"))
	}
	checkNumbers(t, v.dom, run.Results)
	checkFitsPhone(t, page)
	return v.dom
}

// checkFitsPhone opens a page in a frame of 360 pixels, as a window cannot be so narrow. Neither the page nor a main table may scroll sideways.
func checkFitsPhone(t *testing.T, page string) {
	t.Helper()
	frame := filepath.Join(filepath.Dir(page), "phone.html")
	text := `<iframe width="360" src="` + filepath.Base(page) + `" onload="
		const page = this.contentDocument, main = [...page.querySelectorAll('article')].filter(e => e.innerText.includes('Which inputs drive'));
		const parts = [...page.querySelectorAll('html, #inputs .scroll'), ...main.flatMap(e => [...e.querySelectorAll(':scope > .scroll')])];
		document.title = 'too wide: [' + parts.filter(e => e.scrollWidth > e.clientWidth).map(e => e.innerText.slice(0, 40)) + ']'"></iframe>`
	if err := os.WriteFile(frame, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	dom := openInChromium(t, frame, "--allow-file-access-from-files", "--hide-scrollbars").dom
	if title := regexp.MustCompile(`(?s)<title>.*</title>`).FindString(dom); title != "<title>too wide: []</title>" {
		t.Errorf("on a phone: %q", title)
	}
}

// checkNumbers holds each marked number to the JSON, and wants every total Sobol' index to be among them.
func checkNumbers(t *testing.T, dom string, results stages.Result) {
	t.Helper()
	shown := map[string]bool{}
	for _, match := range regexp.MustCompile(`data-at="([^"]*)">([^<]*)<`).FindAllStringSubmatch(dom, -1) {
		path, text := html.UnescapeString(match[1]), match[2]
		shown[path] = true
		want, defined := follow(results, strings.Split(path, "\t")).Float()
		if defined && !roundsTo(want, text) || !defined && text != "n/a" {
			t.Errorf("%q is %s in the page, and %v in the JSON", path, text, want)
		}
	}
	for _, address := range results.Keys() {
		for _, output := range results.Get(address).Keys() {
			for _, input := range results.Get(address, output, "total").Keys() {
				if path := strings.Join([]string{address, output, "total", input}, "\t"); !shown[path] {
					t.Errorf("the page lacks %q", path)
				}
			}
		}
	}
	if len(shown) == 0 {
		t.Error("the page has no numbers")
	}
}

func follow(r stages.Result, path []string) stages.Result {
	for _, step := range path {
		if i, err := strconv.Atoi(step); err == nil && r.Keys() == nil && i < len(r.Items()) {
			r = r.Items()[i]
		} else {
			r = r.Get(step)
		}
	}
	return r
}

// roundsTo reports whether text is v to three decimals or to five digits.
func roundsTo(v float64, text string) bool {
	if text == "&lt;0.001" {
		return v < 0.001
	}
	got, err := strconv.ParseFloat(text, 64)
	return err == nil && (text == strconv.FormatFloat(v, 'g', 5, 64) || math.Abs(got-v) <= max(0.0005*(1+1e-9), 5e-5*math.Abs(v)))
}

func TestReportOfTwoOutputsPrintsOnSixPages(t *testing.T) {
	flow, err := pipelines.Files.ReadFile("flow.hcl")
	study, page, pdf := filepath.Join(t.TempDir(), "two.hcl"), filepath.Join(t.TempDir(), "two.html"), filepath.Join(t.TempDir(), "two.pdf")
	if err == nil {
		err = os.WriteFile(study, []byte(strings.NewReplacer(
			`output "flow" {`, "output \"cost\" { value = rw * L * sqrt(Kw) + 300 * exp((Hu - Hl) / 80) }\noutput \"flow\" {",
			"budget = 400", "budget = 40\nsolver = \"bayes\"\nabove = { flow = 150, cost = 45000 }\nquantiles = [0.99]").Replace(string(flow))), 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, args := range [][]string{{"run", study}, {"report", study, "-o", page}} {
		if out, err := exec.CommandContext(t.Context(), "tailwise", args...).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
	}
	text, err := os.ReadFile(page)
	if err == nil {
		err = os.WriteFile(page, bytes.Replace(text, []byte(`<section id="appendix"`), []byte(`<section hidden`), 1), 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
	openInChromium(t, page, "--print-to-pdf="+pdf)
	printed, err := os.ReadFile(pdf)
	if pages := len(regexp.MustCompile(`/Type /Page\b`).FindAll(printed, -1)); err != nil || pages < 2 || pages > 6 {
		t.Errorf("the body has %d pages (%v)", pages, err)
	}
}
