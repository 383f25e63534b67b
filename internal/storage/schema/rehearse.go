package schema

import (
	"errors"
	"os"
	"slices"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Rehearse runs migrations on an empty database. It gives the schema after
// those that app has applied, and after all of them.
func Rehearse(app core.App, migrations []*core.Migration) (have, want *Schema, err error) {
	applied, err := store.All(app, store.Column[string], "SELECT file FROM "+core.DefaultMigrationsTable)
	if err != nil {
		return nil, nil, err
	}
	dir, err := os.MkdirTemp(app.DataDir(), ".rehearsal-")
	if err != nil {
		return nil, nil, err
	}
	scratch := core.NewBaseApp(core.BaseAppConfig{DataDir: dir, DBConnect: func(path string) (*dbx.DB, error) {
		return dbx.Open("sqlite", path+"?_pragma=busy_timeout(10000)&_pragma=journal_mode(WAL)&_pragma=synchronous(OFF)")
	}})
	defer func() {
		end := &core.TerminateEvent{App: scratch}
		err = errors.Join(err, scratch.OnTerminate().Trigger(end), scratch.ClearBootstrap(), os.RemoveAll(dir))
	}()
	if err := scratch.Bootstrap(); err != nil {
		return nil, nil, err
	}
	stock, err := objects(scratch)
	if err != nil {
		return nil, nil, err
	}

	past := slices.DeleteFunc(slices.Clone(migrations), func(m *core.Migration) bool { return !slices.Contains(applied, m.File) })
	if have, err = run(scratch, past, stock); err != nil {
		return nil, nil, err
	}
	want, err = run(scratch, migrations, stock)
	return have, want, err
}

// run migrates the scratch database and reads it, less the objects that PocketBase made.
func run(scratch core.App, migrations []*core.Migration, stock []Object) (*Schema, error) {
	s := &Schema{}
	var list core.MigrationsList
	for _, m := range migrations {
		list.Add(m)
		s.Migrations = append(s.Migrations, m.File)
	}
	if _, err := core.NewMigrationsRunner(scratch, list).Up(); err != nil {
		return nil, err
	}
	isStock := func(o Object) bool {
		_, found := find(stock, o)
		return found
	}

	all, err := objects(scratch)
	if err != nil {
		return nil, err
	}
	s.Objects = slices.DeleteFunc(all, isStock)
	collections, err := scratch.FindAllCollections()
	for _, c := range collections {
		if !c.System {
			indexes := slices.DeleteFunc(c.Indexes, func(index string) bool { return isStock(Object{Name: indexName(index)}) })
			s.Collections = append(s.Collections, Collection{c.Name, c.Id, c.IsView(), c.Fields, indexes})
		}
	}
	return s, err
}
