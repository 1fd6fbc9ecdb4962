// Package stages defines the kinds of stage that a study is made of: what each
// can be told, what it checks before any model run is spent, and what it
// computes. It knows no HCL and no SQL. docs/reference/stages.md describes the kinds.
//
// A Go program starts with [github.com/tailwise-uq/tailwise/engine.Run], and comes
// here to read what that returns. A [Result] is a tree in the shape of the JSON of
// `tailwise run`, to which package result gives types. An [Artifact] holds a stage's
// table or fit.
//
// What is marked as deprecated serves the packages that drive stages, hclspec and
// engine. It keeps working, but a Go program has no need of it.
package stages
