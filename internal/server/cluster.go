package server

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/api/relay"
	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/storage/cluster"
	"github.com/miftah-auth/miftah/internal/storage/keys"
)

// join makes the server a node of a cluster, if the settings name one.
func (s *Server) join(app core.App, cfg *config.Config, k keys.Keys) (err error) {
	if cfg.LiteFSDir == "" {
		return nil
	}
	s.node, err = cluster.Join(cluster.Options{
		App: app, Mount: cfg.LiteFSDir, PrimaryURL: cfg.PrimaryURL, MaxLag: cfg.MaxLag, Key: k.Cluster, Say: s.note,
	})
	if err != nil {
		return err
	}
	s.connector.Access = s.node.Access
	app.OnServe().BindFunc(s.serveAsNode)
	app.OnBackupRestore().BindFunc(func(*core.BackupEvent) error { return cluster.ErrRestore })
	app.OnTerminate().BindFunc(func(e *core.TerminateEvent) error {
		err := e.Next() // it holds the command's own error
		if err != nil && !s.isPrimary() && strings.Contains(err.Error(), "readonly database") {
			return fmt.Errorf("this node is a replica, so run this on the primary: %w", err)
		}
		return err
	})
	return nil
}

// leave undoes join. A replica that could not hand its sessions' last use over still stops cleanly.
func (s *Server) leave(ctx context.Context, unsaved error) error {
	if s.node == nil {
		return unsaved
	}
	s.node.Stop(ctx)
	if unsaved != nil && !s.isPrimary() {
		s.note("The last use of some sessions is not stored: " + unsaved.Error() + ".")
		return nil
	}
	return unsaved
}

// isPrimary is true of a server on its own too.
func (s *Server) isPrimary() bool { return s.node == nil || s.node.Role() == cluster.Primary }

// writes gives a number that grows with each write that this process must see at once.
func (s *Server) writes() func() uint64 {
	if s.node == nil {
		return s.connector.Writes
	}
	return func() uint64 { return s.connector.Writes() + s.node.Moves() }
}

func (s *Server) handOver(uses map[string]time.Time) (taken bool, err error) {
	if s.node == nil {
		return false, nil
	}
	return s.node.HandOver(uses)
}

func (s *Server) serveAsNode(e *core.ServeEvent) error {
	relay.Mount(e, s.node, s.Front)
	s.metrics.WatchNode(s.node)
	s.node.Start(cluster.Duties{Take: s.takeRole, Forget: s.Core.Sessions.Forget, RecordUse: s.Core.Sessions.RecordUse})
	return e.Next()
}

func (s *Server) takeRole(role cluster.Role) {
	if role != cluster.Primary {
		s.endRealtime() // its clients reconnect, and reach the primary
		return
	}
	s.tend()
	s.Outbox.Start()
}

// clusterNotes is what an operator should know of a node at start-up.
func (s *Server) clusterNotes() []string {
	if s.node == nil {
		return nil
	}
	uploads := "Uploads are kept on the primary's disk, and another primary will not have them. Set up S3 in the dashboard."
	if s.Settings().S3.Enabled {
		uploads = "Uploads are kept in S3."
	}
	return []string{fmt.Sprintf("This node is %s.", s.node.Role().Phrase()), uploads}
}
