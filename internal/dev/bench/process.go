package main

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// process is a running server.
type process struct {
	address string
	cmd     *exec.Cmd
	ended   chan struct{}
}

func start(program, dir string, environ ...string) (*process, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	p := &process{address: listener.Addr().String(), ended: make(chan struct{})}
	program, err = filepath.Abs(program)
	if err := errors.Join(err, listener.Close(), os.MkdirAll(dir, 0o700)); err != nil {
		return nil, err
	}

	p.cmd = exec.Command(program, "serve", "--dev=false", "--http", p.address, "--dir", dir)
	p.cmd.Dir, p.cmd.Env, p.cmd.Stderr = dir, append([]string{}, environ...), os.Stderr
	if err := p.cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = p.cmd.Wait() // an early end shows as a failed load
		close(p.ended)
	}()
	for {
		if conn, err := dial(p.address); err == nil {
			if errors.Join(conn.call(get("/api/health", ""), nil), conn.Close()) == nil {
				return p, nil
			}
		}
		select {
		case <-p.ended:
			return nil, fmt.Errorf("%s did not start", program)
		case <-time.After(50 * time.Millisecond):
		}
	}
}

func (p *process) stop() {
	if p.cmd.Process.Signal(os.Interrupt) != nil {
		_ = p.cmd.Process.Kill() // Windows has no signals, or it has ended already
	}
	<-p.ended
}

// drive runs a load, and counts the processor time that the server spends on it.
func (p *process) drive(v visit, duration time.Duration) (outcome, error) {
	before := p.cpuTime()
	result, err := load{p.address, v, connections, 0}.run(duration)
	p.settle()
	result.cpu = (p.cpuTime() - before) / time.Duration(max(len(result.latencies), 1))
	return result, err
}

// settle waits until the server has done what it put off, such as writing its
// log, so that none of that falls on the next one's turn.
func (p *process) settle() {
	for before := time.Duration(-1); ; time.Sleep(200 * time.Millisecond) {
		now := p.cpuTime()
		if now == before {
			return
		}
		before = now
	}
}

// cpuTime is zero where the system does not tell. Only Linux does.
func (p *process) cpuTime() time.Duration {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", p.cmd.Process.Pid))
	fields := strings.Fields(string(stat))
	if len(fields) < 15 {
		return 0
	}
	user, _ := strconv.Atoi(fields[13])
	system, _ := strconv.Atoi(fields[14])
	return time.Duration(user+system) * 10 * time.Millisecond
}

// peakMemory is the most that the process has had resident. Only Linux tells.
func (p *process) peakMemory() string {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	match := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
	if match == nil {
		return "unknown"
	}
	kib, _ := strconv.ParseFloat(string(match[1]), 64)
	return fmt.Sprintf("%.0f MB", kib*1024/1e6)
}
