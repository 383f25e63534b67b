package main

import (
	"errors"
	"fmt"
	"time"
)

const (
	loginConnections = 64
	deliveries       = 200
)

func (b *bench) readsDuringLogins() error {
	fmt.Printf("\np99 of a read while %d connections log in\n", loginConnections)
	measure := func(name string, p *process, read, login visit) error {
		duration, logins := time.Duration(b.rounds)*b.duration, make(chan error)
		go func() {
			_, err := load{p.address, login, loginConnections, 0}.run(duration + time.Second)
			logins <- err
		}()
		time.Sleep(time.Second)
		reads, err := load{p.address, read, 4, 10 * time.Millisecond}.run(duration)
		if err := errors.Join(err, <-logins); err != nil {
			return err
		}
		p.settle()
		fmt.Printf("  %-28s %s\n", name, millis(percentile(reads.latencies, 99)))
		return nil
	}
	if b.stock != nil {
		if err := measure("stock", b.stock.process, b.stock.read, b.stock.login); err != nil {
			return err
		}
	}
	t := b.targets[0]
	return measure(t.name, t.process, cycle(t.cachedChecks()), t.logins())
}

func (b *bench) delivery() error {
	t := b.targets[0]
	conn, err := dial(t.address)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()

	fmt.Println("\nFrom request to the provider's door, unloaded")
	for _, kind := range []struct {
		name, path string
		phone      func() string
	}{{"a reset code", "/api/password/forget", t.somePhone}, {"a sign-up, with its hash", "/api/auth/register", t.newPhone}} {
		var latencies []time.Duration
		for range deliveries {
			time.Sleep(10 * time.Millisecond)
			phone, sent := kind.phone(), time.Now()
			if _, err := t.provider.codeAfter(conn, withPassword(kind.path, phone), phone); err != nil {
				return err
			}
			latencies = append(latencies, time.Since(sent))
		}
		fmt.Printf("  %-28s median %s, p99 %s\n", kind.name, millis(percentile(latencies, 50)), millis(percentile(latencies, 99)))
	}
	return nil
}

func millis(d time.Duration) string { return fmt.Sprintf("%.1f ms", d.Seconds()*1000) }
