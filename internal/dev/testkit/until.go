package testkit

import "time"

// Until waits for work in the background to bring a Count to want.
func (k *Kit) Until(from string, want int) {
	k.t.Helper()
	poll := time.NewTicker(5 * time.Millisecond)
	defer poll.Stop()
	for deadline := time.Now().Add(patience); k.Count(from) != want; <-poll.C {
		if time.Now().After(deadline) {
			k.t.Fatalf("%s: %d rows, want %d", from, k.Count(from), want)
		}
	}
}
