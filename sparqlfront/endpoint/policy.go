package endpoint

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// A policy decides who may do what. Without a token it trusts one kind of
// client: a program on this machine that reached a loopback listener by a
// loopback name, and is no web page from another origin.
type policy struct {
	token   string
	private bool
	proxies []string // host names, in lower case
	origins []string // likewise
}

func newPolicy(c Config) (*policy, error) {
	if c.Private && c.Token == "" {
		return nil, errors.New("--private needs a token: set SCOPS_TOKEN or --token-file")
	}
	p := &policy{token: c.Token, private: c.Private}
	for _, host := range c.AllowHosts {
		if host == "" || strings.ContainsAny(host, "/*") {
			return nil, fmt.Errorf("--allow-host %q: expected a host name, such as data.example.org", host)
		}
		p.proxies = append(p.proxies, hostName(host))
	}
	for _, origin := range c.CORS {
		origin = strings.ToLower(strings.TrimSuffix(origin, "/"))
		if u, err := url.Parse(origin); origin != "*" && (err != nil || origin != u.Scheme+"://"+u.Host || strings.Contains(origin, "*")) {
			return nil, fmt.Errorf("--cors %q: expected an origin, such as https://example.org, or *", origin)
		}
		p.origins = append(p.origins, origin)
	}
	return p, nil
}

// checkHost stops a page whose own name has been pointed at this machine (DNS
// rebinding), which a browser would treat as the same origin.
func (p *policy) checkHost(r *http.Request) error {
	name := hostName(r.Host)
	if name == "" || isLoopback(name) || slices.Contains(p.proxies, name) || !listensOnLoopback(r) {
		return nil
	}
	return refuse(http.StatusForbidden, "this server does not answer to the name %q; if that is a proxy's, admit it with --allow-host", name)
}

func (p *policy) mayRead(r *http.Request) error {
	if origin := r.Header.Get("Origin"); isCrossOrigin(r) && !p.admitsOrigin(origin) {
		// A link may be followed: the page that held it never sees the answer.
		if origin != "" || r.Header.Get("Sec-Fetch-Mode") != "navigate" {
			return refuse(http.StatusForbidden, "pages from other origins may not read this database unless --cors names them")
		}
	}
	if p.private {
		return p.checkToken(r)
	}
	return nil
}

func (p *policy) mayWrite(r *http.Request) error {
	switch {
	case isCrossOrigin(r):
		return refuse(http.StatusForbidden, "pages from other origins may not write to this database")
	case p.token != "":
		return p.checkToken(r)
	case !listensOnLoopback(r) || p.isProxied(r):
		return refuse(http.StatusForbidden,
			"this server can be reached from other machines, so it is read-only until it has a token: set SCOPS_TOKEN or --token-file")
	}
	return nil
}

func (p *policy) admitsOrigin(origin string) bool {
	return slices.Contains(p.origins, "*") || slices.Contains(p.origins, strings.ToLower(origin))
}

func (p *policy) isProxied(r *http.Request) bool {
	return slices.Contains(p.proxies, hostName(r.Host)) ||
		r.Header.Get("Forwarded") != "" || r.Header.Get("X-Forwarded-For") != ""
}

func (p *policy) checkToken(r *http.Request) error {
	_, given, found := r.BasicAuth()
	if scheme, rest, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		given, found = strings.TrimSpace(rest), true
	}
	if !found {
		return refuse(http.StatusUnauthorized, "this needs the server's token, as Authorization: Bearer or as the password of Basic")
	}
	// Comparing digests hides the token's length too.
	got, want := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(p.token))
	if subtle.ConstantTimeCompare(got[:], want[:]) != 1 {
		return refuse(http.StatusUnauthorized, "the token is wrong")
	}
	return nil
}

// redact prepares a client's text for the log: without the token, and cut to a length.
func (p *policy) redact(text string, length int) string {
	if p.token != "" {
		text = strings.ReplaceAll(text, p.token, "[token]")
	}
	if len(text) > length {
		return strings.ToValidUTF8(text[:length], "") + "…"
	}
	return text
}

// isCrossOrigin goes by what browsers say of a request, which a page cannot
// forge. Sec-Fetch-Site stays true behind a proxy that rewrites Host.
func isCrossOrigin(r *http.Request) bool {
	switch r.Header.Get("Sec-Fetch-Site") {
	case "same-origin":
		return false
	case "same-site", "cross-site":
		return true
	}
	origin := r.Header.Get("Origin")
	_, host, _ := strings.Cut(origin, "://")
	return origin != "" && (host == "" || !strings.EqualFold(host, r.Host))
}

// listenerKey holds, in a request's context, the address that Serve listens on.
type listenerKey struct{}

// listensOnLoopback asks about the listener where it can, not the connection: a
// server on all interfaces is open to others even when this client is local.
func listensOnLoopback(r *http.Request) bool {
	ctx := r.Context()
	if address, ok := ctx.Value(listenerKey{}).(string); ok {
		return isLoopback(hostName(address))
	}
	if server, ok := ctx.Value(http.ServerContextKey).(*http.Server); ok && server.Addr != "" {
		return isLoopback(hostName(server.Addr))
	}
	local, ok := ctx.Value(http.LocalAddrContextKey).(*net.TCPAddr)
	return ok && local.IP.IsLoopback()
}

// hostName drops the port, the brackets and a final full stop.
func hostName(hostPort string) string {
	return strings.ToLower(strings.TrimSuffix((&url.URL{Host: hostPort}).Hostname(), "."))
}

func isLoopback(name string) bool {
	if name == "localhost" || strings.HasSuffix(name, ".localhost") {
		return true
	}
	address, err := netip.ParseAddr(name)
	return err == nil && address.IsLoopback()
}
