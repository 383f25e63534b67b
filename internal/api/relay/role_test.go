package relay_test

import (
	"net/http"
	"os"
	"sync/atomic"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// runsJobs reports whether a cron job that has been added to the node does anything when it is due.
func (n *node) runsJobs(ran *atomic.Bool) bool {
	ran.Store(false)
	for _, job := range n.Server.Cron().Jobs() {
		if job.Id() == "own" {
			job.Run()
		}
	}
	return ran.Load()
}

func TestTwoNodesChangePlacesWithoutARestart(t *testing.T) {
	t.Parallel()
	var ran atomic.Bool
	addJob := func(s *server.Server) { s.Cron().MustAdd("own", "0 0 30 2 *", func() { ran.Store(true) }) }
	old, heir := newPair(t, testkit.Setup(addJob))
	auth := testkit.Bearer(heir.signIn("lina@example.com"))
	heir.Server.OnSettingsReload().BindFunc(func(e *core.SettingsReloadEvent) error {
		t.Error("settings that had not changed were rewritten under the requests")
		return e.Next()
	})

	heir.Post("/api/auth/register", testkit.Body{"phone": "+963933000001", "password": testkit.Password}, testkit.AsClient).Expect(http.StatusOK)
	old.Code("+963933000001")
	if !old.runsJobs(&ran) || heir.runsJobs(&ran) {
		t.Error("cron jobs do not run on the primary alone")
	}
	addJob(heir.Server)
	testkit.Await(t, "a job that is added later does not run on the replica", func() bool { return !heir.runsJobs(&ran) })
	if err := heir.SQL("DELETE FROM sessions"); !store.IsUnavailable(err) {
		t.Fatalf("a write on the replica: %v", err)
	}

	old.follow(heir.URL)
	old.awaitHealth("data.role", "replica")
	heir.commits = 1000
	heir.commit()
	testkit.Must(t, os.Remove(old.path("data.db-pos")))
	testkit.Must(t, os.Symlink(heir.path("data.db-pos"), old.path("data.db-pos")))
	heir.put(".lag", "+000000000")
	testkit.Must(t, os.Remove(heir.path(".primary")))
	heir.awaitHealth("data.role", "primary")
	old.awaitHealth("data.in_step", true)

	old.Post("/api/auth/register", testkit.Body{"phone": "+963933000002", "password": testkit.Password}, testkit.AsClient).Expect(http.StatusOK)
	heir.Code("+963933000002")
	old.Post("/api/logout", nil, auth).Expect(http.StatusOK)
	old.Get("/api/profile", auth).Expect(http.StatusUnauthorized)
	if old.runsJobs(&ran) || !heir.runsJobs(&ran) {
		t.Error("cron jobs have not moved to the new primary")
	}
}

func TestAReplicaFollowsTheSettingsAndTheCollections(t *testing.T) {
	t.Parallel()
	primary, replica := newPair(t)
	root := primary.Superuser()

	// PocketBase does not guard its settings against readers, so the name is read where
	// it is written, and the primary, which is serving the replica, does not reload its own.
	var renamed atomic.Bool
	replica.Server.OnSettingsReload().BindFunc(func(e *core.SettingsReloadEvent) error {
		err := e.Next()
		renamed.Store(e.App.Settings().Meta.AppName == "Souq")
		return err
	})
	settings, err := primary.Server.Settings().Clone()
	testkit.Must(t, err)
	settings.Meta.AppName = "Souq"
	testkit.Must(t, primary.Server.UnsafeWithoutHooks().Save(settings))
	primary.commit()
	testkit.Await(t, "the replica has the new name", renamed.Load)

	replica.Post("/api/collections", testkit.Body{"name": "orders", "type": "base"}, root).Expect(http.StatusOK)
	testkit.Await(t, "the replica has the new collection", func() bool {
		_, err := replica.Server.FindCachedCollectionByNameOrId("orders")
		return err == nil
	})
}

func TestANodeWithoutItsMountPassesEverythingOn(t *testing.T) {
	t.Parallel()
	primary, replica := newPair(t)
	testkit.Must(t, os.Remove(replica.path(".lag")))
	replica.Get("/api/health").Expect(http.StatusOK)
	replica.awaitHealth("data.role", "detached")

	auth := testkit.Bearer(replica.signIn("lina@example.com"))
	before := primary.served.Load()
	replica.Get("/api/profile", auth).Expect(http.StatusOK)
	if primary.served.Load() != before+1 {
		t.Error("it answered without a database")
	}

	replica.put(".lag", "+000000010")
	replica.awaitHealth("data.in_step", true)
}
