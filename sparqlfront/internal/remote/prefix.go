package remote

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"
)

// A prefix is compared part by part, not as text: http://example.org must not
// admit http://example.org.test or http://example.org@elsewhere.
type prefix struct {
	scheme, host, port string
	rest               string // the path and the query, as sent
}

// CheckPrefix reports whether a text can stand for a set of addresses: it is
// an HTTP or HTTPS URL, or one of those schemes alone.
func CheckPrefix(text string) error {
	_, err := parsePrefix(text)
	return err
}

func parsePrefix(text string) (prefix, error) {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" && text[len(u.Scheme):] != "://" {
		return prefix{}, fmt.Errorf("--allow-remote %q: expected the start of a URL, such as https://example.org/", text)
	}
	return partsOf(u), nil
}

func partsOf(u *url.URL) prefix {
	port := "80"
	if u.Scheme == "https" {
		port = "443"
	}
	return prefix{u.Scheme, strings.ToLower(u.Hostname()), cmp.Or(u.Port(), port), u.RequestURI()}
}

func (p prefix) covers(u *url.URL) bool {
	target := partsOf(u)
	switch {
	case target.scheme != p.scheme || u.Opaque != "":
		return false
	case p.host == "":
		return true
	}
	return target.host == p.host && target.port == p.port &&
		(p.rest == "/" || strings.HasPrefix(target.rest, p.rest) && !climbs(u.Path))
}

// climbs reports whether some server would read a segment of a decoded path as "..".
func climbs(path string) bool {
	for segment := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '/' || r == '\\' }) {
		if name, _, _ := strings.Cut(segment, ";"); name == ".." {
			return true
		}
	}
	return false
}
