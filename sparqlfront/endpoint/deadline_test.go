package endpoint

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

const patience = DefaultClientTimeout

// count answers with the length of the content.
func count(c *call) error {
	n, err := io.Copy(io.Discard, &c.body)
	if err != nil {
		return err
	}
	return c.sendText(plainText, fmt.Sprint(n))
}

// endless answers until it cannot.
func endless(c *call) error {
	for piece := make([]byte, paceBytes); ; {
		if _, err := c.Write(piece); err != nil {
			return err
		}
	}
}

// A trickle is content that comes in pieces, each after a pause.
type trickle struct {
	pieces, size int
	pause        time.Duration
	left         int // of the current piece
}

func (r *trickle) Read(p []byte) (int, error) {
	if r.left == 0 {
		if r.pieces == 0 {
			return 0, io.EOF
		}
		time.Sleep(r.pause)
		r.pieces, r.left = r.pieces-1, r.size
	}
	n := min(len(p), r.left)
	r.left -= n
	return n, nil
}

func TestAClientMustSendAtAPace(t *testing.T) {
	simulate(t, count, func(s *simulation) {
		if got := s.expect(200, "PUT", &trickle{pieces: 5, size: paceBytes, pause: patience * 2 / 5}); got != fmt.Sprint(5*paceBytes) {
			s.Errorf("%s bytes arrived", got)
		}
		// Each byte comes in time, but not enough of them.
		if got := s.expect(408, "PUT", &trickle{pieces: 10, size: 1, pause: patience * 2 / 7}); !strings.Contains(got, "--client-timeout") {
			s.Errorf("the refusal says %q", got)
		}
	})
}

func TestAClientMustReadAtAPace(t *testing.T) {
	simulate(t, endless, func(s *simulation) {
		response, err := s.client.Get(s.url + "/act")
		s.check(err)
		defer response.Body.Close()
		for range 5 {
			time.Sleep(patience * 2 / 5)
			_, err := io.CopyN(io.Discard, response.Body, paceBytes)
			s.check(err)
		}
		if len(s.outcomes) > 0 {
			s.Fatal("a client that keeps up is dropped")
		}
		s.expectOutcome(408, patience+time.Second)
	})
}

// Under HTTP/2 this client does not even take the reset of its stream.
func TestAClientThatLeavesItsConnectionUnreadIsDropped(t *testing.T) {
	act := func(c *call) error {
		if _, err := c.Write(make([]byte, holdBytes+1)); err != nil {
			return err
		}
		time.Sleep(time.Second)
		return endless(c)
	}
	simulate(t, act, func(s *simulation) {
		response, err := s.client.Get(s.url + "/act")
		s.check(err)
		defer response.Body.Close()
		close(s.deaf)
		time.Sleep(2 * patience)
		if len(s.outcomes) == 0 {
			s.Error("the action is still running")
		}
	})
}

func TestTheServersOwnPausesAreNotTheClientsFault(t *testing.T) {
	act := func(c *call) error {
		if _, err := io.Copy(io.Discard, &c.body); err != nil {
			return err
		}
		for range 2 {
			time.Sleep(3 * patience)
			if _, err := c.Write(make([]byte, holdBytes+1)); err != nil {
				return err
			}
		}
		time.Sleep(3 * patience)
		return c.context().Err()
	}
	simulate(t, act, func(s *simulation) {
		s.expect(200, "GET", nil)
		s.expect(200, "POST", strings.NewReader("content"))
		s.expect(200, "GET", nil)
	})
}

func TestHEADEndsOnceItsHeadersAreKnown(t *testing.T) {
	act := func(c *call) error {
		for range 2 * holdBytes / paceBytes {
			if _, err := c.Write(make([]byte, paceBytes)); err != nil {
				return err
			}
		}
		time.Sleep(2 * time.Second)
		return nil
	}
	simulate(t, act, func(s *simulation) {
		start := time.Now()
		s.expect(200, "HEAD", nil)
		if s.expectOutcome(200, time.Minute); time.Since(start) > 0 {
			s.Error("the action goes on after the headers")
		}
	})
}

// None of these reaches a route that reads its content.
func TestARequestThatIsNeverCompletedLosesItsConnection(t *testing.T) {
	const promise = " HTTP/1.1\r\nHost: localhost\r\nContent-Length: 10\r\n"
	for name, request := range map[string]string{
		"nothing":           "",
		"headers":           "GET /healthz HTTP/1.1\r\n",
		"a GET":             "GET /act" + promise + "\r\n",
		"health":            "GET /healthz" + promise + "\r\n",
		"a preflight":       "OPTIONS /sparql" + promise + "Origin: http://example.org\r\nAccess-Control-Request-Method: GET\r\n\r\n",
		"the whole server":  "OPTIONS *" + promise + "\r\n",
		"an unknown method": "PROPFIND /" + promise + "\r\n",
		"an unknown Expect": "PUT /store" + promise + "Expect: nothing\r\n\r\n",
	} {
		t.Run(name, func(t *testing.T) {
			simulateOnly(t, "HTTP/1.1", endless, func(s *simulation) {
				conn := s.dial(request)
				s.check(conn.SetDeadline(time.Now().Add(2*patience + time.Second)))
				_, err := io.Copy(io.Discard, conn)
				s.check(err)
			})
		})
	}
}

func TestContentOnAGETDoesNotHideAHangUp(t *testing.T) {
	act := func(c *call) error {
		<-c.context().Done()
		return c.context().Err()
	}
	simulateOnly(t, "HTTP/1.1", act, func(s *simulation) {
		s.dial("GET /act HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2\r\n\r\n{}").Close()
		s.expectOutcome(statusHungUp, time.Second)
	})
}

func TestARefusedClientHasItsAnswerAtOnceAndMayGoOnSending(t *testing.T) {
	act := func(*call) error { return refuse(http.StatusForbidden, "%s", strings.Repeat("no ", compressFrom)) }
	simulateOnly(t, "HTTP/1.1", act, func(s *simulation) {
		start := time.Now()
		conn := s.dial(fmt.Sprintf("PUT /act HTTP/1.1\r\nHost: localhost\r\nAccept-Encoding: gzip\r\nContent-Length: %d\r\n\r\n", 10*paceBytes))
		response, err := http.ReadResponse(bufio.NewReader(conn), nil)
		s.check(err)
		defer response.Body.Close()
		if _, err := io.Copy(io.Discard, response.Body); err != nil || response.StatusCode != http.StatusForbidden || time.Since(start) > 0 {
			s.Errorf("got %d, %v after %v", response.StatusCode, err, time.Since(start))
		}
		_, err = io.Copy(conn, &trickle{pieces: 10, size: paceBytes, pause: patience / 20})
		s.check(err)
	})
}

func TestShutdownLetsRunningRequestsFinish(t *testing.T) {
	act := func(c *call) error {
		time.Sleep(defaultDrain / 2)
		return c.context().Err()
	}
	simulate(t, act, func(s *simulation) {
		took := make(chan time.Duration)
		time.AfterFunc(time.Second, func() { took <- s.stop() })
		s.expect(200, "GET", nil)
		if took := <-took; took < defaultDrain/2-time.Second || took >= defaultDrain {
			s.Errorf("the shutdown takes %v", took)
		}
	})
}

func TestShutdownDoesNotWaitForUnusedConnections(t *testing.T) {
	simulate(t, count, func(s *simulation) {
		s.dial("")
		synctest.Wait()
		if took := s.stop(); took >= time.Second {
			s.Errorf("the shutdown takes %v", took)
		}
	})
}

func TestShutdownTellsAClientThatIsStillSending(t *testing.T) {
	simulate(t, count, func(s *simulation) {
		took := make(chan time.Duration)
		time.AfterFunc(time.Second, func() { took <- s.stop() })
		if got := s.expect(503, "PUT", &trickle{pieces: 1, size: 1, pause: 2 * defaultDrain}); !strings.Contains(got, "shutting down") {
			s.Errorf("the refusal says %q", got)
		}
		if took := <-took; took >= defaultDrain+farewell {
			s.Errorf("the shutdown takes %v", took)
		}
	})
}

func TestShutdownEndsAnAnswerThatIsNotRead(t *testing.T) {
	simulate(t, endless, func(s *simulation) {
		response, err := s.client.Get(s.url + "/act")
		s.check(err)
		defer response.Body.Close()
		if took := s.stop(); took >= patience || len(s.outcomes) == 0 {
			s.Errorf("the shutdown takes %v, and %d actions have ended", took, len(s.outcomes))
		}
	})
}
