package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

type serverKey struct{}

// A modelServer is a script's UM-Bridge server. Its model "forward" takes [[a], [b]] and gives
// [[a + 10 b], [level * a]]. It answers under any path, so that it can also stand for a server that moved.
type modelServer struct {
	*httptest.Server
	calls string

	mu        sync.Mutex
	behaviour string
	// good is how many points are still answered well.
	good, requests, open, mostOpen int
}

// serve is the script command. Besides the behaviours of evaluate, "down" closes the server, and
// "stats" prints the requests of any sort since the last time, and the most points at once.
func serve(ts *testscript.TestScript, args []string) {
	s := ts.Value(serverKey{}).(*modelServer)
	if s.Server == nil {
		s.calls, s.Server = ts.Getenv("CALLS"), httptest.NewServer(s)
		ts.Defer(s.Close)
		ts.Setenv("URL", s.URL)
	}
	if args[0] == "down" {
		s.Close()
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if args[0] == "stats" {
		fmt.Fprintf(ts.Stdout(), "%d requests, %d at once\n", s.requests, s.mostOpen)
		s.requests, s.mostOpen = 0, 0
		return
	}
	s.behaviour, s.good = args[0], 0
	if len(args) > 1 {
		var err error
		s.good, err = strconv.Atoi(args[1])
		ts.Check(err)
	}
}

func (s *modelServer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	s.requests++
	s.mu.Unlock()
	switch r.URL.Path[strings.LastIndex(r.URL.Path, "/"):] {
	case "/Info":
		fmt.Fprint(w, `{"protocolVersion": 1.0, "models": ["forward"]}`)
	case "/InputSizes":
		fmt.Fprint(w, `{"inputSizes": [1, 1]}`)
	case "/OutputSizes":
		fmt.Fprint(w, `{"outputSizes": [1, 1]}`)
	case "/Evaluate":
		s.evaluate(w, r)
	default:
		http.NotFound(w, r)
	}
}

// begin counts a point, and returns how to behave at it.
func (s *modelServer) begin() (behaviour string, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.open++
	s.mostOpen = max(s.mostOpen, s.open)
	if s.good--; s.good < 0 {
		behaviour = s.behaviour
	}
	if behaviour == "flaky" {
		s.good = 1
	}
	calls, _ := os.ReadFile(s.calls) // None is as good as empty.
	return behaviour, os.WriteFile(s.calls, append(calls, '\n'), 0o666)
}

func (s *modelServer) evaluate(w http.ResponseWriter, r *http.Request) {
	var request struct {
		Input  [2][1]float64
		Config struct{ Level int }
	}
	behaviour, err := s.begin()
	defer func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.open--
	}()
	// Only a body that is read to its end lets the server notice a client that has gone.
	body, _ := io.ReadAll(r.Body)
	if err != nil || json.Unmarshal(body, &request) != nil {
		http.Error(w, "bad request", http.StatusBadRequest)
		return
	}
	a, b := request.Input[0][0], request.Input[1][0]
	switch behaviour {
	case "slow":
		time.Sleep(50 * time.Millisecond)
	case "other":
		b++
	case "hang":
		<-r.Context().Done()
		return
	case "cut":
		panic(http.ErrAbortHandler)
	case "flaky", "raise":
		http.Error(w, "mesh is tangled", http.StatusInternalServerError)
		return
	case "redirect":
		http.Redirect(w, r, "/moved/Evaluate", http.StatusTemporaryRedirect)
		return
	case "endless":
		for err == nil {
			_, err = io.WriteString(w, strings.Repeat("1, ", 4096))
		}
		return
	case "nan", "inf":
		fmt.Fprintf(w, `{"output": [[%s], [1.0]]}`, behaviour)
		return
	case "short":
		fmt.Fprint(w, `{"output": [[1.0]]}`)
		return
	case "html":
		fmt.Fprint(w, "<html>\x1b[31mWelcome</html>")
		return
	}
	fmt.Fprintf(w, `{"output": [[%v], [%v]]}`, a+10*b, float64(request.Config.Level)*a)
}
