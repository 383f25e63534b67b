package cluster

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// joinPatience is how long a node waits for LiteFS and the primary, which may be starting too.
const joinPatience = 30 * time.Second

const logsFile = "auxiliary.db"

// Join readies an app's data folder, before the app opens it.
func Join(opts Options) (*Node, error) {
	n := &Node{
		opts:    opts,
		mount:   mount(opts.Mount),
		release: fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(migrations(), " ")))),
		born:    time.Now(),
		Transport: &http.Transport{
			DialContext:         (&net.Dialer{Timeout: patience, KeepAlive: 15 * time.Second}).DialContext,
			TLSHandshakeTimeout: patience,
			MaxIdleConnsPerHost: 256,
			IdleConnTimeout:     time.Minute,
			DisableCompression:  true,
		},
	}
	if err := n.mount.link(opts.App.DataDir()); err != nil {
		return nil, err
	}
	for said := false; ; said = true {
		err := n.ready()
		if err == nil {
			return n, makeLogs(opts.App.DataDir())
		}
		if time.Since(n.born) > joinPatience {
			return nil, err
		}
		if !said {
			opts.Say("Waiting, since " + err.Error() + ".")
		}
		time.Sleep(4 * lookEvery)
	}
}

// ready says why the app cannot start yet. On a replica it must find nothing to migrate.
func (n *Node) ready() error {
	s, err := n.mount.look()
	if err != nil {
		return err
	}
	n.sight.Store(&s)
	n.access.Store(&store.Access{Writable: s.role == Primary})

	switch {
	case s.role == Primary && s.file == nil:
		return n.mount.create()
	case s.role == Primary:
		return nil
	case s.file == nil:
		return errors.New("this replica has no database: start the primary first")
	}

	db, err := (&store.Connector{Access: n.Access}).Connect(n.mount.path(databaseFile))
	if err != nil {
		return err
	}
	var applied []string
	if err := errors.Join(db.Select("file").From(core.DefaultMigrationsTable).Column(&applied), db.Close()); err != nil {
		return fmt.Errorf("this replica cannot read its database (%w): start the primary first", err)
	}
	for _, file := range migrations() {
		if !slices.Contains(applied, file) {
			return fmt.Errorf("the database lacks the migration %s: upgrade the primary first", file)
		}
	}
	return nil
}

func migrations() (files []string) {
	for _, m := range slices.Concat(core.SystemMigrations.Items(), core.AppMigrations.Items()) {
		files = append(files, m.File)
	}
	return files
}

// makeLogs gives a folder its database of logs. PocketBase makes one by a
// migration that it notes in the main database, which a replica cannot do.
func makeLogs(dataDir string) (err error) {
	name := filepath.Join(dataDir, logsFile)
	if _, err := os.Stat(name); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	dir, err := os.MkdirTemp(dataDir, ".logs-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()

	scratch := core.NewBaseApp(core.BaseAppConfig{DataDir: dir, DBConnect: new(store.Connector).Connect})
	err = errors.Join(scratch.Bootstrap(), scratch.OnTerminate().Trigger(&core.TerminateEvent{App: scratch}), scratch.ClearBootstrap())
	if err != nil {
		return err
	}
	return os.Rename(filepath.Join(dir, logsFile), name)
}
