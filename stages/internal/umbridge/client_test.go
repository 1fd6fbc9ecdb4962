package umbridge

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestParseOutput(t *testing.T) {
	for body, want := range map[string]string{
		`{"output": [[1, -2.5e-3], [3]]}`:                                 "[1 -0.0025 3]",
		`{"output": [[nan, -inf], [Infinity]], "note": "inf"}`:            "[NaN -Inf +Inf]",
		`{"output": [[null, None], [1e999]]}`:                             "[NaN NaN +Inf]",
		`{"output": [[np.float64(1.5), np.int32(2)], [np.float32(nan)]]}`: "[1.5 2 NaN]",
		`{"output": [[1], [2, 3]]}`:                                       "",
		`{"output": [[1, 2, 3]]}`:                                         "",
		`{"output": [1, 2, 3]}`:                                           "",
		`{"output": [[1, "2"], [3]]}`:                                     "",
		`{"output": [[1, true], [3]]}`:                                    "",
		`{"output": [[1, 2], [3]]} more`:                                  "",
		`{"output": [[1, 2], [3`:                                          "",
		``:                                                                "",
	} {
		values, ok := parseOutput([]byte(body), []int{2, 1})
		if ok != (want != "") || ok && fmt.Sprint(values) != want {
			t.Errorf("%s gives %v, %v; want %q", body, values, ok, want)
		}
	}
}

func TestRequestKeepsEveryDigit(t *testing.T) {
	got := Model{Name: `a"b`, Config: "{}"}.Request([]float64{3, 0.30000000000000004, 1e-300}, []int{2, 1})
	if want := `{"name": "a\"b", "input": [[3.0, 0.30000000000000004], [1e-300]], "config": {}}`; string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// Go never takes a proxy for a loopback address, so a request could not show this.
func TestNoProxyIsUsed(t *testing.T) {
	if transport.Proxy != nil {
		t.Error("the transport asks for a proxy")
	}
}

func TestPasswordIsSentAndNeverShown(t *testing.T) {
	t.Setenv(PasswordVariable, "sesame")
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		user, password, _ := r.BasicAuth()
		http.Error(w, fmt.Sprint(user, " ", password, " ", r.Header.Get("Authorization")), http.StatusInternalServerError)
	}))
	defer server.Close()
	address, err := ParseURL(strings.Replace(server.URL, "//", "//ada@", 1))
	if err != nil {
		t.Fatal(err)
	}
	_, err = Model{URL: address}.Connect(t.Context())
	if err == nil || !strings.Contains(err.Error(), "ada [password] Basic [password]") {
		t.Errorf("got %v", err)
	}
}
