// Package schema keeps Miftah's part of a database apart from the developer's,
// and whole. What is ours is learnt by running the migrations on an empty
// database, so a new table, field, index or trigger is listed nowhere else.
package schema

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/dbutils"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Schema is what some migrations make.
type Schema struct {
	Migrations  []string
	Collections []Collection
	Objects     []Object
}

// Collection is one of ours, with the fields and indexes that we give it.
type Collection struct {
	Name    string
	ID      string
	IsView  bool
	Fields  core.FieldsList
	Indexes []string
}

// Object is a table, view, index or trigger, as SQLite lists it.
type Object struct{ Type, Name, Table, SQL string }

const tables = `
CREATE TABLE IF NOT EXISTS _schema (id INTEGER PRIMARY KEY CHECK (id = 1), ours TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS _schema_notes (note TEXT NOT NULL)`

// Load reads the schema that the database was last migrated to. It is empty before the first time.
func Load(app core.App) (*Schema, error) {
	s := &Schema{}
	if !app.HasTable("_schema") {
		return s, nil
	}
	stored, err := store.First(app, store.Column[[]byte], "SELECT ours FROM _schema")
	if stored == nil {
		return s, err
	}
	return s, json.Unmarshal(stored, s)
}

// Save stores the schema, so that start-up need not work it out again.
func (s *Schema) Save(tx core.App) error {
	encoded, err := json.Marshal(s)
	if err != nil {
		return err
	}
	if err := store.Exec(tx, tables); err != nil {
		return err
	}
	return store.Exec(tx, "REPLACE INTO _schema (id, ours) VALUES (1, ?)", string(encoded))
}

// Note keeps, for the next start-up to tell, what a migration did to a developer's own things.
func Note(tx core.App, note string) error {
	return store.Exec(tx, "INSERT INTO _schema_notes (note) VALUES (?)", note)
}

// TakeNotes gives each note once.
func TakeNotes(app core.App) ([]string, error) {
	notes, err := store.All(app, store.Column[string], "SELECT note FROM _schema_notes ORDER BY rowid")
	if len(notes) == 0 {
		return nil, err
	}
	return notes, store.Exec(app, "DELETE FROM _schema_notes")
}

// Collection finds one of ours. Its Name is empty if there is none.
func (s *Schema) Collection(name string) Collection {
	if i := slices.IndexFunc(s.Collections, func(c Collection) bool { return c.Name == name }); i >= 0 {
		return s.Collections[i]
	}
	return Collection{}
}

func objects(app core.App) ([]Object, error) {
	return store.All(app, func(row store.Row) (o Object, err error) {
		err = row.Scan(&o.Type, &o.Name, &o.Table, &o.SQL)
		return o, err
	}, "SELECT type, name, tbl_name, sql FROM sqlite_master WHERE sql IS NOT NULL AND name NOT GLOB 'sqlite_*'")
}

// find looks a name up as SQLite does, without case. Triggers have names of their own.
func find(all []Object, like Object) (Object, bool) {
	for _, o := range all {
		if strings.EqualFold(o.Name, like.Name) && (o.Type == "trigger") == (like.Type == "trigger") {
			return o, true
		}
	}
	return Object{}, false
}

func indexName(index string) string { return dbutils.ParseIndex(index).IndexName }

// definition is an index without its name and quoting, for comparing those of one table.
func definition(index string) string {
	parsed := dbutils.ParseIndex(index)
	parsed.IndexName, parsed.TableName, parsed.Optional = "i", "t", false
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("`\" \n", r) {
			return -1
		}
		return r
	}, parsed.Build())
}

func definitions(indexes []string) map[string]bool {
	set := map[string]bool{}
	for _, index := range indexes {
		set[definition(index)] = true
	}
	return set
}

// indexesOn gives the definitions of a table's indexes.
func indexesOn(table string, all []Object) map[string]bool {
	var indexes []string
	for _, o := range all {
		if o.Type == "index" && o.Table == table {
			indexes = append(indexes, o.SQL)
		}
	}
	return definitions(indexes)
}

// describe stores a collection's description, for a change that SQL has made to its table already.
func describe(tx core.App, c *core.Collection) error {
	row, err := c.DBExport(tx)
	if err != nil {
		return err
	}
	if _, err := tx.DB().Update(c.TableName(), row, dbx.HashExp{"id": c.Id}).Execute(); err != nil {
		return err
	}
	return tx.ReloadCachedCollections()
}
