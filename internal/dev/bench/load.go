package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// request is the bytes of one HTTP request. The generator shares the cores with
// the servers, so it writes prepared bytes instead of using net/http's client.
type request []byte

func get(path, token string) request {
	return fmt.Appendf(nil, "GET %s HTTP/1.1\r\nHost: bench\r\nAuthorization: Bearer %s\r\n\r\n", path, token)
}

func post(path, token, body string) request {
	if token != "" {
		token = "Authorization: Bearer " + token + "\r\n"
	}
	return fmt.Appendf(nil, "POST %s HTTP/1.1\r\nHost: bench\r\n%sUser-Type: client\r\nContent-Type: application/json\r\nContent-Length: %d\r\n\r\n%s",
		path, token, len(body), body)
}

// visit is one unit of work, of one request or more. It is called from many goroutines.
type visit func(*connection) error

// errEnough ends a load before its time.
var errEnough = errors.New("there is no more to send")

// counting sends the nth request each time, until that is nil.
func counting(nth func(n int) request) visit {
	var next atomic.Int64
	return func(c *connection) error {
		req := nth(int(next.Add(1) - 1))
		if req == nil {
			return errEnough
		}
		return c.call(req, nil)
	}
}

func once(requests []request) visit {
	return counting(func(n int) request {
		if n >= len(requests) {
			return nil
		}
		return requests[n]
	})
}

func cycle(requests []request) visit {
	return counting(func(n int) request { return requests[n%len(requests)] })
}

type connection struct {
	net.Conn
	replies *bufio.Reader
}

func dial(address string) (*connection, error) {
	conn, err := net.Dial("tcp", address)
	if err != nil {
		return nil, err
	}
	return &connection{conn, bufio.NewReader(conn)}, nil
}

// errNoRoute is from a release that lacks what a load calls.
var errNoRoute = errors.New("no such route")

// call fails on anything but a 200, so that no refusal counts as work. It reads the reply's data into data, if that is not nil.
func (c *connection) call(req request, data any) error {
	if _, err := c.Write(req); err != nil {
		return err
	}
	reply, err := http.ReadResponse(c.replies, nil)
	if err != nil {
		return err
	}
	switch {
	case reply.StatusCode == http.StatusNotFound:
		err = errNoRoute
	case reply.StatusCode != http.StatusOK:
		body, _ := io.ReadAll(reply.Body)
		err = fmt.Errorf("status %d: %s", reply.StatusCode, body)
	case data != nil:
		err = json.NewDecoder(reply.Body).Decode(&struct{ Data any }{data})
	}
	return errors.Join(err, reply.Body.Close()) // it reads the rest
}

// load is how a server is driven.
type load struct {
	address     string
	visit       visit
	connections int
	pause       time.Duration // between one connection's requests
}

type outcome struct {
	perSecond float64
	latencies []time.Duration
	cpu       time.Duration // the server's, for each visit
}

// run sends for the given time, and waits for the last replies.
func (l load) run(duration time.Duration) (outcome, error) {
	return repeat(l.connections, duration, l.pause, func() (step, done func() error, err error) {
		conn, err := dial(l.address)
		if err != nil {
			return nil, nil, err
		}
		return func() error { return l.visit(conn) }, conn.Close, nil
	})
}

// repeat runs a step over and over in parallel workers, each made by open.
func repeat(workers int, duration, pause time.Duration, open func() (step, done func() error, err error)) (outcome, error) {
	var (
		group     sync.WaitGroup
		latencies = make([][]time.Duration, workers)
		failures  = make([]error, workers)
		start     = time.Now()
	)
	for i := range workers {
		group.Go(func() {
			step, done, err := open()
			if failures[i] = err; err != nil {
				return
			}
			for began := time.Now(); err == nil && began.Sub(start) < duration; began = time.Now() {
				if err = step(); errors.Is(err, errEnough) {
					err = nil
					break
				}
				latencies[i] = append(latencies[i], time.Since(began))
				time.Sleep(pause)
			}
			failures[i] = errors.Join(err, done())
		})
	}
	group.Wait()

	all := slices.Concat(latencies...)
	return outcome{perSecond: float64(len(all)) / time.Since(start).Seconds(), latencies: all}, errors.Join(failures...)
}

func percentile[T time.Duration | float64](values []T, p int) T {
	return slices.Sorted(slices.Values(values))[(len(values)-1)*p/100]
}
