package cluster

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// This file holds all that is particular to LiteFS: the files by which its
// mount tells a program where it stands, and the advice that names its commands.

const databaseFile = "data.db"

// mount is the folder at which LiteFS is mounted.
type mount string

func (m mount) path(name string) string { return filepath.Join(string(m), name) }

func (m mount) read(name string) (string, error) {
	content, err := os.ReadFile(m.path(name))
	return strings.TrimSpace(string(content)), err
}

// sight is what a mount shows at one moment.
type sight struct {
	role Role
	host string      // the primary's, while a replica is connected to it
	asOf time.Time   // on a replica, when its copy was last whole; zero if never
	file fs.FileInfo // nil until there is a database
}

// look never opens the database: closing any handle of it would drop SQLite's locks.
func (m mount) look() (sight, error) {
	text, err := m.read(".lag")
	if err != nil {
		return sight{role: Detached}, fmt.Errorf("LiteFS is not mounted at %s: %w", m, err)
	}
	lag, badLag := strconv.ParseInt(text, 10, 64)
	host, noHost := m.read(".primary")
	file, noFile := os.Stat(m.path(databaseFile))
	if err := errors.Join(badLag, unlessAbsent(noHost), unlessAbsent(noFile)); err != nil {
		return sight{role: Detached}, fmt.Errorf("the LiteFS mount at %s cannot be read: %w", m, err)
	}

	// A replica that has lost its primary has no .primary either, and its lag may pass through 0.
	if host == "" && lag == 0 && (file == nil || file.Mode()&0o200 != 0) {
		return sight{role: Primary, file: file}, nil
	}
	s := sight{role: Replica, host: host, file: file}
	if lag != math.MaxInt32 { // the primary sends its time each second, though nobody writes
		s.asOf = time.Now().Add(-time.Duration(max(lag, 0)) * time.Millisecond)
	}
	return s, nil
}

func unlessAbsent(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// position is a place in the database's history.
type position struct {
	Commits  uint64
	Checksum uint64 // tells two histories of one length apart
}

func (p position) includes(other position) bool { return p == other || p.Commits > other.Commits }

// position has moved by the time a commit returns, or can be read on a replica.
func (m mount) position() (p position, err error) {
	text, err := m.read(databaseFile + "-pos")
	if err == nil {
		_, err = fmt.Sscanf(text, "%x/%x", &p.Commits, &p.Checksum)
	}
	return p, err
}

// create gives a new cluster its database.
func (m mount) create() error {
	file, err := os.OpenFile(m.path(databaseFile), os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	return file.Close()
}

// link makes a data folder's database that of the mount. The logs and the uploads
// stay in the folder, since LiteFS holds only databases and a replica cannot write to one.
func (m mount) link(dataDir string) error {
	target, err := filepath.Abs(m.path(databaseFile))
	if err != nil {
		return err
	}
	name := filepath.Join(dataDir, databaseFile)
	if err := os.Symlink(target, name); !errors.Is(err, fs.ErrExist) {
		return err
	}
	linked, err := os.Readlink(name)
	if err != nil {
		return fmt.Errorf("%[1]s is a database outside the cluster. Move it away, and to keep its accounts, "+
			"first run on the primary: litefs import -name %[2]s %[1]s", name, databaseFile)
	}
	if linked != target {
		return fmt.Errorf("%s is a link to %s, and not to %s: remove it", name, linked, target)
	}
	return nil
}

// ErrRestore refuses PocketBase's restore, which would put a file in the place of one node's link.
var ErrRestore = errors.New("a cluster's backup is restored with litefs import: see docs/guides/cluster.md")
