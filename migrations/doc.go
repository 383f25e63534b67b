// Package migrations is the schema. A released migration is never edited: a
// change is a new file. Migrations spell out their own names and values, so that
// later changes to the code cannot change what they do.
package migrations
