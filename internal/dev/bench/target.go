package main

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// target is a running server, with the work that it can be given.
type target struct {
	address string
	process *exec.Cmd

	read, status, login, signUp, search, sendCode source
}

func startMiftah(program, dir string, accounts int, hash []byte, webhook string) (*target, error) {
	creds, err := seedMiftah(dir, accounts, hash)
	if err != nil {
		return nil, err
	}
	// The limits stay on, so that their cost is counted, but out of reach.
	t, err := start(program, dir, "MIFTAH_SMS_WEBHOOK_URL="+webhook,
		"MIFTAH_REQUESTS_PER_MINUTE=1000000000", "MIFTAH_CODES_PER_ADDRESS=1000000000", "MIFTAH_SMS_DAILY_LIMIT=1000000000")
	if err != nil {
		return nil, err
	}

	var reads, statuses []request
	for n := range sessions {
		reads = append(reads, get("/api/profile", creds.jwts[n]))
		statuses = append(statuses, get("/api/v1/auth/status", creds.opaque[n]))
	}
	credentials := func(phone string) string { return fmt.Sprintf(`{"phone":%q,"password":%q}`, phone, password) }
	t.read, t.status = cycle(reads), cycle(statuses)
	t.login = counting(func(n int) request { return post("/api/auth/login", credentials(phoneOf(spread(n, accounts)))) })
	t.signUp = counting(func(n int) request {
		return post("/api/auth/register", credentials(fmt.Sprintf("+96393%07d", n*7919%10_000_000)))
	})
	t.sendCode = counting(func(n int) request { return post("/api/password/forget", credentials(phoneOf(spread(n, accounts)))) })
	t.search = counting(func(n int) request {
		return get("/api/v1/users?search="+url.QueryEscape(phoneOf(spread(n, accounts))), creds.admin)
	})
	return t, nil
}

func startStock(program, dir string, accounts int, hash []byte, logs bool) (*target, error) {
	reads, err := seedStock(dir, accounts, hash, logs)
	if err != nil {
		return nil, err
	}
	t, err := start(program, dir)
	if err != nil {
		return nil, err
	}
	t.read = cycle(reads)
	t.login = counting(func(n int) request {
		return post("/api/collections/users/auth-with-password",
			fmt.Sprintf(`{"identity":%q,"password":%q}`, emailOf(spread(n, accounts)), password))
	})
	return t, nil
}

func start(program, dir string, environ ...string) (*target, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	t := &target{address: listener.Addr().String()}
	program, err = filepath.Abs(program)
	if err := errors.Join(err, listener.Close()); err != nil {
		return nil, err
	}

	t.process = exec.Command(program, "serve", "--dev=false", "--http", t.address, "--dir", dir)
	t.process.Dir, t.process.Env, t.process.Stderr = dir, append([]string{}, environ...), os.Stderr
	if err := t.process.Start(); err != nil {
		return nil, err
	}
	for range 300 {
		if conn, err := dial(t.address); err == nil {
			return t, conn.Close()
		}
		time.Sleep(100 * time.Millisecond)
	}
	t.stop()
	return nil, fmt.Errorf("%s did not start", program)
}

func (t *target) stop() {
	_ = t.process.Process.Kill() // its data is thrown away
	_ = t.process.Wait()
}

// settle waits until the server has done what it put off, such as writing its
// log, so that none of that falls on the next one's turn. Only Linux tells.
func (t *target) settle() {
	for before := "unknown"; ; time.Sleep(200 * time.Millisecond) {
		now := t.cpuTime()
		if now == before {
			return
		}
		before = now
	}
}

func (t *target) cpuTime() string {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", t.process.Process.Pid))
	if fields := strings.Fields(string(stat)); len(fields) > 14 {
		return fields[13] + " " + fields[14] // utime and stime
	}
	return ""
}

// peakMemory is the most that the process has had resident. Only Linux tells.
func (t *target) peakMemory() string {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", t.process.Process.Pid))
	match := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
	if match == nil {
		return "unknown"
	}
	kib, _ := strconv.ParseFloat(string(match[1]), 64)
	return fmt.Sprintf("%.0f MB", kib*1024/1e6)
}
