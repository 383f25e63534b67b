package cluster

import (
	"slices"

	"github.com/pocketbase/pocketbase/tools/cron"
)

// isNodesOwn names PocketBase's jobs that work on a node's own files and memory.
func isNodesOwn(id string) bool {
	return id == "__pbLogsCleanup__" || id == "__pbRateLimitersCleanup__"
}

// gateJobs makes each cron job that is new since the last look do nothing but on the primary.
// Cron itself keeps running, since stopping it while a tick is due can block for ever.
func (w *watcher) gateJobs() {
	table := w.opts.App.Cron()
	jobs := table.Jobs()
	if slices.Equal(jobs, w.gated) {
		return
	}
	var gated []*cron.Job
	for _, job := range jobs {
		id := job.Id()
		if isNodesOwn(id) || slices.Contains(w.gated, job) {
			gated = append(gated, job)
			continue
		}
		table.MustAdd(id, job.Expression(), func() {
			if w.Role() == Primary {
				job.Run()
			}
		})
		gated = append(gated, slices.DeleteFunc(table.Jobs(), func(other *cron.Job) bool { return other.Id() != id })...)
	}
	w.gated = gated
}
