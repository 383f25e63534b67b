// Bench starts Miftah and a stock PocketBase on loopback, loads them in turn and
// prints the ratios. Run it with make bench; docs/reference/performance.md has the method.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/crypto/bcrypt"
)

type bench struct {
	miftah, against, stockProgram string

	sizes    []int
	tokens   int
	only     []string
	rounds   int
	duration time.Duration

	hash     []byte
	provider *provider
	webhook  string

	targets           []*target
	stock, quietStock *stock
}

func main() {
	b := &bench{provider: &provider{}}
	if err := b.readFlags(); err != nil {
		log.Fatal(err)
	}
	if err := b.run(); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) readFlags() error {
	keys := []string{"first", "p99", "delivery"}
	for _, r := range b.rows() {
		keys = append(keys, r.key)
	}
	flag.StringVar(&b.miftah, "miftah", "bin/miftah", "the Miftah program")
	flag.StringVar(&b.against, "against", "", "another build of Miftah, to load in turn at the first size")
	flag.StringVar(&b.stockProgram, "stock", "bin/tools/stock", "the stock PocketBase program")
	sizes := flag.String("accounts", "200000,1000000", "the sizes of the databases, from 20001 to 10000000")
	only := flag.String("only", strings.Join(keys, ","), "the loads to run")
	flag.IntVar(&b.tokens, "tokens", 100_000, "how many tokens the spread checks cover, if the smallest database has that many")
	flag.IntVar(&b.rounds, "rounds", 5, "how often each load runs; the median counts")
	flag.DurationVar(&b.duration, "time", 2*time.Second, "how long each load runs")
	flag.Parse()

	for size := range strings.SplitSeq(*sizes, ",") {
		n, err := strconv.Atoi(size)
		if err != nil || n <= 2*cachedTokens || n > 10_000_000 {
			return fmt.Errorf("-accounts: %q is not a number from 20001 to 10000000", size)
		}
		b.sizes = append(b.sizes, n)
	}
	b.only = strings.Split(*only, ",")
	if i := slices.IndexFunc(b.only, func(key string) bool { return !slices.Contains(keys, key) }); i >= 0 {
		return fmt.Errorf("-only: %q is none of %s", b.only[i], strings.Join(keys, ", "))
	}
	if b.rounds < 1 || b.duration <= 0 {
		return errors.New("-rounds and -time must be above zero")
	}
	b.tokens = max(cachedTokens, min(b.tokens, min(slices.Min(b.sizes), mostSignedIn)-cachedTokens-1))
	return nil
}

func (b *bench) wants(key string) bool { return slices.Contains(b.only, key) }

func (b *bench) run() error {
	dir, err := os.MkdirTemp("", "miftah-bench-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if b.hash, err = bcrypt.GenerateFromPassword([]byte(password), cost); err != nil {
		return err
	}
	gateway := httptest.NewServer(b.provider)
	defer gateway.Close()
	b.webhook = gateway.URL

	fmt.Printf("%d cores, %s.\n", runtime.NumCPU(), runtime.Version())
	defer b.stop()
	if err := b.start(dir); err != nil {
		return err
	}
	if err := b.rates(); err != nil {
		return err
	}
	if b.wants("p99") {
		err = b.readsDuringLogins()
	}
	if b.wants("delivery") && err == nil {
		err = b.delivery()
	}

	fmt.Println("\nPeak memory, and the database as seeded")
	for _, t := range b.targets {
		fmt.Printf("  %-28s %s, %d MB on disk\n", t.name, t.peakMemory(), t.disk/1e6)
	}
	return err
}

func (b *bench) start(dir string) (err error) {
	add := func(name, program string, accounts int) error {
		began := time.Now()
		t, err := b.startMiftah(name, program, filepath.Join(dir, strconv.Itoa(len(b.targets))), accounts)
		if err == nil {
			b.targets = append(b.targets, t)
			fmt.Printf("Seeded %s in %s. Its process is %d.\n", name, time.Since(began).Round(time.Second), t.cmd.Process.Pid)
		}
		return err
	}
	for _, accounts := range b.sizes {
		if err := add(fmt.Sprintf("%d accounts", accounts), b.miftah, accounts); err != nil {
			return err
		}
	}
	if b.against != "" {
		err = add(fmt.Sprintf("%s at %d", filepath.Base(b.against), b.sizes[0]), b.against, b.sizes[0])
	}
	stockSize := min(b.sizes[0], mostSignedIn)
	if b.wants("stock") && err == nil {
		b.stock, err = startStock(b.stockProgram, filepath.Join(dir, "stock"), stockSize, b.hash, true)
	}
	if b.wants("quiet") && err == nil {
		b.quietStock, err = startStock(b.stockProgram, filepath.Join(dir, "quiet"), stockSize, b.hash, false)
	}
	return err
}

func (b *bench) stop() {
	for _, t := range b.targets {
		t.stop()
	}
	for _, s := range []*stock{b.stock, b.quietStock} {
		if s != nil && s.process != nil {
			s.stop()
		}
	}
}
