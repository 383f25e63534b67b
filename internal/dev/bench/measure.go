package main

import (
	"errors"
	"fmt"
	"runtime"
	"time"

	"golang.org/x/crypto/bcrypt"
)

const (
	connections      = 32
	loginConnections = 64
	deliveries       = 300
)

type work func(time.Duration) (outcome, error)

func on(t *target, next source) work {
	return func(duration time.Duration) (outcome, error) {
		defer t.settle()
		return load{t.address, next, connections, 0}.run(duration)
	}
}

// rates runs each work in turn, round after round, so that a slow moment of the
// machine falls on all alike. The first round only warms up.
func (b *bench) rates(works ...work) ([]float64, error) {
	samples := make([][]float64, len(works))
	for range 1 + b.rounds {
		for i, run := range works {
			result, err := run(b.duration)
			if err != nil {
				return nil, err
			}
			samples[i] = append(samples[i], result.perSecond)
		}
	}
	medians := make([]float64, len(works))
	for i := range works {
		medians[i] = percentile(samples[i][1:], 50)
	}
	return medians, nil
}

func (b *bench) reads() error {
	r, err := b.rates(
		on(b.stock, b.stock.read), on(b.quietStock, b.quietStock.read),
		on(b.small, b.small.read), on(b.large, b.large.read), on(b.small, b.small.status), on(b.large, b.large.status))
	if err != nil {
		return err
	}
	fmt.Printf("\nReads over %d sessions, a second\n  stock, own record     %6.0f   %.0f with its logs off\n", sessions, r[0], r[1])
	for i, name := range []string{"/api/profile", "/api/v1/auth/status"} {
		small, large := r[2+2*i], r[3+2*i]
		fmt.Printf("  %-21s %6.0f   %.1fx stock, %.1fx with its logs off; large database %.0f%%\n",
			name, small, small/r[0], small/r[1], 100*large/small)
	}
	return nil
}

func (b *bench) bareBcrypt(duration time.Duration) (outcome, error) {
	return repeat(runtime.NumCPU(), duration, 0, func() (step, done func() error, err error) {
		return func() error { return bcrypt.CompareHashAndPassword(b.hash, []byte(password)) }, func() error { return nil }, nil
	})
}

func (b *bench) logins() error {
	r, err := b.rates(b.bareBcrypt, on(b.small, b.small.login), on(b.large, b.large.login))
	if err != nil {
		return err
	}
	fmt.Printf("\nLogins at cost %d, a second\n  bare bcrypt           %6.1f\n", cost, r[0])
	fmt.Printf("  /api/auth/login       %6.1f   %.0f%% of bare bcrypt; large database %.0f%%\n", r[1], 100*r[1]/r[0], 100*r[2]/r[1])
	return nil
}

func (b *bench) readsDuringLogins() error {
	var p99 [2]time.Duration
	for i, t := range []*target{b.stock, b.small} {
		duration, logins := time.Duration(b.rounds)*b.duration, make(chan error)
		go func() {
			_, err := load{t.address, t.login, loginConnections, 0}.run(duration + time.Second)
			logins <- err
		}()
		time.Sleep(time.Second)
		reads, err := load{t.address, t.read, 4, 10 * time.Millisecond}.run(duration)
		if err := errors.Join(err, <-logins); err != nil {
			return err
		}
		t.settle()
		p99[i] = percentile(reads.latencies, 99)
	}
	fmt.Printf("\np99 of a read while %d connections log in\n  stock %s, Miftah %s: 1/%.0f\n",
		loginConnections, millis(p99[0]), millis(p99[1]), float64(p99[0])/float64(p99[1]))
	return nil
}

func (b *bench) signUpsAndSearch() error {
	r, err := b.rates(on(b.small, b.small.signUp), on(b.large, b.large.signUp), on(b.small, b.small.search), on(b.large, b.large.search))
	if err != nil {
		return err
	}
	fmt.Printf("\nA second\n  sign-ups              %6.1f   large database %.0f%%\n", r[0], 100*r[1]/r[0])
	fmt.Printf("  admin phone searches  %6.0f   large database %.0f%%\n", r[2], 100*r[3]/r[2])
	return nil
}

func (b *bench) delivery() error {
	conn, err := dial(b.large.address)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()

	fmt.Println("\nFrom request to the provider's door, unloaded")
	for i, next := range []source{b.large.sendCode, b.large.signUp} {
		var latencies []time.Duration
		for range deliveries {
			time.Sleep(10 * time.Millisecond)
			select {
			case <-b.arrivals: // left by an earlier load
			default:
			}
			sent := time.Now()
			if err := conn.call(next()); err != nil {
				return err
			}
			select {
			case arrived := <-b.arrivals:
				latencies = append(latencies, arrived.Sub(sent))
			case <-time.After(time.Minute):
				return errors.New("a message never reached the provider")
			}
		}
		fmt.Printf("  %-24s median %s, p99 %s\n", []string{"a reset code", "a sign-up, with its hash"}[i],
			millis(percentile(latencies, 50)), millis(percentile(latencies, 99)))
	}
	return nil
}

func millis(d time.Duration) string { return fmt.Sprintf("%.1f ms", d.Seconds()*1000) }
