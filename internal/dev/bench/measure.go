package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"text/tabwriter"
	"time"

	"golang.org/x/crypto/bcrypt"
)

const connections = 32

type work func(time.Duration) (outcome, error)

// row is a load. Its rate is also given as a ratio to that of the row named by over.
type row struct {
	key, title, over string
	on               func(*target) work
	alone            work // in place of on, for what is not Miftah
	checks           bool
}

func driving(visits func(*target) visit) func(*target) work {
	return func(t *target) work {
		v := visits(t)
		return func(duration time.Duration) (outcome, error) { return t.drive(v, duration) }
	}
}

// warmed shows the server each token first, since another load may have pushed it out of the cache.
func warmed(requests func(*target) []request) func(*target) work {
	return func(t *target) work {
		all := requests(t)
		return func(duration time.Duration) (outcome, error) {
			if _, err := t.drive(once(all), time.Hour); err != nil {
				return outcome{}, err
			}
			return t.drive(cycle(all), duration)
		}
	}
}

func (b *bench) rows() []row {
	reads := func(s **stock) work {
		return func(duration time.Duration) (outcome, error) { return (*s).drive((*s).read, duration) }
	}
	return []row{
		{key: "stock", title: "Stock PocketBase, own record", alone: reads(&b.stock), checks: true},
		{key: "quiet", title: "The same with its logs off", alone: reads(&b.quietStock), checks: true},
		{key: "cached", title: "Token checks from the cache", over: "stock", on: warmed((*target).cachedChecks), checks: true},
		{key: "status", title: "The same, /api/v1/auth/status", over: "stock", on: warmed((*target).statusChecks), checks: true},
		{key: "spread", title: fmt.Sprintf("Checks spread over %d tokens", b.tokens), over: "cached", on: driving((*target).spreadChecks), checks: true},
		{key: "mixed", title: "The same, beside steady refreshes", over: "cached", on: checksBesideRefreshes, checks: true},
		{key: "refresh", title: "Refreshes, each synced", over: "cached", on: driving((*target).renewals)},
		{key: "rotate", title: "The same, /api/v1/auth/refresh", over: "cached", on: driving((*target).rotations)},
		{key: "code", title: "Code sign-ins, with their SMS", over: "cached", on: driving((*target).codeSignIns)},
		{key: "bcrypt", title: fmt.Sprintf("Bare bcrypt at cost %d", cost), alone: b.bareBcrypt},
		{key: "login", title: "Password logins", over: "bcrypt", on: driving((*target).logins)},
		{key: "signup", title: "Sign-ups, with their SMS", over: "bcrypt", on: driving((*target).signUps)},
		{key: "search", title: "Admin's searches by phone", on: driving((*target).searches)},
	}
}

// checksBesideRefreshes has up to 400 refreshes a second. A million active phones need 280.
func checksBesideRefreshes(t *target) work {
	checks, refreshes := t.spreadChecks(), t.renewals()
	return func(duration time.Duration) (outcome, error) {
		failure := make(chan error)
		go func() {
			_, err := load{t.address, refreshes, 20, 50 * time.Millisecond}.run(duration)
			failure <- err
		}()
		result, err := t.drive(checks, duration)
		return result, errors.Join(err, <-failure)
	}
}

func (b *bench) bareBcrypt(duration time.Duration) (outcome, error) {
	return repeat(runtime.NumCPU(), duration, 0, func() (step, done func() error, err error) {
		return func() error { return bcrypt.CompareHashAndPassword(b.hash, []byte(password)) }, func() error { return nil }, nil
	})
}

// cell is one load on one server.
type cell struct {
	run        work
	rates, cpu []float64
}

func (c *cell) sample(duration time.Duration) error {
	result, err := c.run(duration)
	if errors.Is(err, errNoRoute) {
		return nil
	}
	c.rates, c.cpu = append(c.rates, result.perSecond), append(c.cpu, result.cpu.Seconds()*1e6)
	return err
}

// takeTurns runs each load in turn, round after round, so that a slow moment of the
// machine falls on all alike. A first round only warms up.
func (b *bench) takeTurns(rows []row, cells map[string][]*cell) error {
	for round := range 1 + b.rounds {
		for _, r := range rows {
			for _, c := range cells[r.key] {
				if err := c.sample(b.duration); err != nil {
					return fmt.Errorf("%s: %w", r.title, err)
				}
				if round == 0 {
					c.rates, c.cpu = nil, nil
				}
			}
		}
	}
	return nil
}

func (b *bench) rates() error {
	rows := slices.DeleteFunc(b.rows(), func(r row) bool { return !b.wants(r.key) })
	cells := map[string][]*cell{}
	for _, r := range rows {
		if r.alone != nil {
			cells[r.key] = []*cell{{run: r.alone}}
			continue
		}
		for _, t := range b.targets {
			cells[r.key] = append(cells[r.key], &cell{run: r.on(t)})
		}
	}

	first := row{key: "first", title: "Checks of tokens not seen before", over: "cached"}
	if b.wants("first") || b.wants("spread") || b.wants("mixed") {
		for _, t := range b.targets {
			c := &cell{run: driving((*target).firstChecks)(t)}
			if err := c.sample(time.Hour); err != nil {
				return err
			}
			cells[first.key] = append(cells[first.key], c)
		}
	}
	// The checks go first, since thousands of writes with no check among them empty the cache.
	for _, checks := range []bool{true, false} {
		if err := b.takeTurns(slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.checks != checks }), cells); err != nil {
			return err
		}
	}
	if cells[first.key] != nil {
		rows = append(rows, first)
	}
	return b.print(rows, cells)
}

func (b *bench) print(rows []row, cells map[string][]*cell) error {
	table := "\nA second, as a ratio, and CPU for each"
	for _, t := range b.targets {
		table += "\t" + t.name
	}
	for _, r := range rows {
		table += "\n" + r.title
		for i := range b.targets {
			table += "\t"
			if i >= len(cells[r.key]) || cells[r.key][i].rates == nil {
				continue
			}
			c := cells[r.key][i]
			rate := percentile(c.rates, 50)
			table += fmt.Sprintf("%7.1f", rate)
			if over := cells[r.over]; over != nil {
				table += fmt.Sprintf("  %.3f of %s", rate/percentile(over[min(i, len(over)-1)].rates, 50), r.over)
			}
			if cpu := percentile(c.cpu, 50); cpu > 0 {
				table += fmt.Sprintf("  %.0f µs", cpu)
			}
		}
	}
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 3, ' ', 0)
	_, err := fmt.Fprintln(out, table)
	return errors.Join(err, out.Flush())
}
