// Package store keeps a study's artifacts, stage cache, model runs and log in one
// SQLite file, which several processes may share. docs/internals/store.md gives the format.
//
// A Go program calls [Open] on a loaded study's [DefaultPath], hands the [Store] to
// [github.com/tailwise-uq/tailwise/engine.Run], reads the results from what that
// returns, and calls [Store.Close]. [OpenReadOnly] suits whatever only reads.
// [Check], [Repair] and [Store.Collect] look after the file. The methods marked
// deprecated serve engine, and keep working.
//
// Three rules keep it sound:
//   - Whatever is read is checked against a hash. A mismatch is a [*DamageError].
//   - An artifact and the cache row that names it are committed together.
//   - Log records are only ever appended.
package store
