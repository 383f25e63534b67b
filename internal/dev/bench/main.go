// Bench starts Miftah and a stock PocketBase on loopback, loads them in turn
// and prints the ratios. Run it with make bench; docs/reference/performance.md has the method.
package main

import (
	"flag"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"golang.org/x/crypto/bcrypt"
)

type bench struct {
	rounds   int
	duration time.Duration
	hash     []byte

	// arrivals gets the time of each message at the provider.
	arrivals chan time.Time

	small, large, stock, quietStock *target
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() (err error) {
	b := &bench{arrivals: make(chan time.Time, 1)}
	miftah := flag.String("miftah", "bin/miftah", "the Miftah program")
	stock := flag.String("stock", "bin/tools/stock", "the stock PocketBase program")
	accounts := flag.Int("accounts", 100_000, "accounts in the smaller databases; the large one has ten times as many")
	flag.IntVar(&b.rounds, "rounds", 5, "how often each load runs; the median counts")
	flag.DurationVar(&b.duration, "time", 3*time.Second, "how long each load runs")
	flag.Parse()

	dir, err := os.MkdirTemp("", "miftah-bench-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if b.hash, err = bcrypt.GenerateFromPassword([]byte(password), cost); err != nil {
		return err
	}
	provider := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
		select {
		case b.arrivals <- time.Now():
		default:
		}
	}))
	defer provider.Close()

	fmt.Printf("Seeding %d and %d accounts. %d cores, %s.\n", *accounts, 10**accounts, runtime.NumCPU(), runtime.Version())
	if b.small, err = startMiftah(*miftah, filepath.Join(dir, "small"), *accounts, b.hash, provider.URL); err != nil {
		return err
	}
	defer b.small.stop()
	if b.large, err = startMiftah(*miftah, filepath.Join(dir, "large"), 10**accounts, b.hash, provider.URL); err != nil {
		return err
	}
	defer b.large.stop()
	if b.stock, err = startStock(*stock, filepath.Join(dir, "stock"), *accounts, b.hash, true); err != nil {
		return err
	}
	defer b.stock.stop()
	if b.quietStock, err = startStock(*stock, filepath.Join(dir, "quiet"), *accounts, b.hash, false); err != nil {
		return err
	}
	defer b.quietStock.stop()

	for _, measure := range []func() error{b.reads, b.logins, b.readsDuringLogins, b.signUpsAndSearch, b.delivery} {
		if err := measure(); err != nil {
			return err
		}
	}
	fmt.Printf("\nPeak memory: %s on the large database, %s on the small; stock %s\n",
		b.large.peakMemory(), b.small.peakMemory(), b.stock.peakMemory())
	return nil
}
