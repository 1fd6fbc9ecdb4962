// Package umbridge is a client of the UM-Bridge protocol, version 1.0, by which a
// server evaluates a model over HTTP. It contacts only the URL that it is given:
// it follows no redirect and uses no proxy.
package umbridge

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"os"
	"strings"
	"sync/atomic"
	"time"
)

// PasswordVariable is the environment variable with the password of the user that a URL names.
const PasswordVariable = "TAILWISE_UMBRIDGE_PASSWORD"

const (
	connectTimeout = 30 * time.Second
	// An answer may have answerBytes, and bytesPerValue for each value that it should hold.
	answerBytes, bytesPerValue = 1 << 20, 100
)

// Each request has its own connection. A server may close an idle one just as it is
// reused, which could not be told from a model that crashed.
var transport = &http.Transport{
	DialContext:            dial,
	TLSHandshakeTimeout:    connectTimeout,
	DisableKeepAlives:      true,
	MaxResponseHeaderBytes: 64 << 10,
}

// dial knows localhost itself, as RFC 6761 allows. Go's resolver would ask a name server where there is no /etc/hosts.
func dial(ctx context.Context, network, address string) (net.Conn, error) {
	dialer := net.Dialer{Timeout: connectTimeout}
	host, port, _ := net.SplitHostPort(address)
	if !strings.EqualFold(host, "localhost") {
		return dialer.DialContext(ctx, network, address)
	}
	conn, err := dialer.DialContext(ctx, network, net.JoinHostPort("127.0.0.1", port))
	if err != nil {
		if conn, err := dialer.DialContext(ctx, network, net.JoinHostPort("::1", port)); err == nil {
			return conn, nil
		}
	}
	return conn, err
}

// ParseURL checks a server's URL. Its error is some sentences, which never repeat the URL.
func ParseURL(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" {
		return nil, errors.New(`The url must have http:// or https:// and then a host, as in "http://localhost:4242".`)
	}
	// A password with a slash in it is parsed as a port and a path.
	if _, given := u.User.Password(); given || strings.Contains(u.Path, "@") {
		return nil, fmt.Errorf("The url has a password, which would be kept with the study's text and variables in the store, lock files and reports. "+
			"Leave only the user, as in https://USER@HOST, and put the password in the environment variable %s.", PasswordVariable)
	}
	if strings.ContainsAny(text, "?#") {
		return nil, errors.New("The url cannot have a part after ? or #. Give the model's options in config.")
	}
	u.Path, u.RawPath = strings.TrimRight(u.Path, "/"), strings.TrimRight(u.RawPath, "/")
	return u, nil
}

// A Model is one model of a server, as a study declares it.
type Model struct {
	URL  *url.URL
	Name string
	// Config is a JSON object.
	Config string
	// Inputs and Outputs count the values of one evaluation, over all vectors.
	Inputs, Outputs int
	// Timeout, unless 0, bounds each request.
	Timeout time.Duration
}

// An Unanswered error is for a request that was sent, and timed out or was cut off.
// The cause may lie in the point or in the server.
type Unanswered struct{ clause string }

func (e *Unanswered) Error() string { return e.clause }

// An answer is a server's response, read whole.
type answer struct {
	path   string
	status int
	body   []byte
}

// ask posts a body to a path, or gets the path if body is nil. Its errors are clauses.
func (m Model) ask(ctx context.Context, path string, body []byte, timeout time.Duration) (answer, error) {
	bounded := ctx
	if timeout > 0 {
		var cancel context.CancelFunc
		bounded, cancel = context.WithTimeout(ctx, timeout)
		defer cancel()
	}
	var connected atomic.Bool
	trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected.Store(true) }}
	a, err := m.exchange(httptrace.WithClientTrace(bounded, trace), path, body)
	_, broken := errors.AsType[*net.OpError](err)
	switch {
	case ctx.Err() != nil && err != nil:
		return a, ctx.Err()
	case err == nil && len(a.body) > m.longestAnswer():
		return a, fmt.Errorf("its answer to %s went on for more than %d bytes, too many for %d values", path, m.longestAnswer(), m.Outputs)
	case err == nil:
		return a, nil
	case !connected.Load():
		return a, fmt.Errorf("it cannot be reached (%s). Start it, or correct the url", m.harmless(err.Error()))
	case bounded.Err() != nil:
		return a, &Unanswered{fmt.Sprintf("no answer to %s within %v", path, timeout)}
	case broken || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return a, &Unanswered{fmt.Sprintf("the connection was closed before the answer to %s was complete", path)}
	}
	return a, fmt.Errorf("its answer to %s is not HTTP (%s). Check the url's port, and whether it needs https", path, m.harmless(err.Error()))
}

func (m Model) longestAnswer() int { return answerBytes + bytesPerValue*m.Outputs }

// exchange uses the transport itself, as it is an http.Client that follows redirects.
func (m Model) exchange(ctx context.Context, path string, body []byte) (answer, error) {
	a, method := answer{path: path}, http.MethodGet
	if body != nil {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(ctx, method, m.URL.String()+path, bytes.NewReader(body))
	if err != nil {
		return a, err
	}
	request.Header.Set("Content-Type", "application/json")
	if m.URL.User != nil {
		request.Header.Set("Authorization", "Basic "+m.credentials())
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return a, err
	}
	defer func() { _ = response.Body.Close() }()
	a.status = response.StatusCode
	a.body, err = io.ReadAll(io.LimitReader(response.Body, int64(m.longestAnswer())+1))
	return a, err
}

func (m Model) credentials() string {
	return base64.StdEncoding.EncodeToString([]byte(m.URL.User.Username() + ":" + os.Getenv(PasswordVariable)))
}
