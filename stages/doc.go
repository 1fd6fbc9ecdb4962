// Package stages defines the kinds of stage that a study is made of: what each
// can be told, what it checks before any model run is spent, and what it
// computes. It knows no HCL and no SQL. docs/stages.md describes the kinds.
//
// A Go program starts with [github.com/tailwise-uq/tailwise/engine.Run], and comes
// here to read what that returns. A [Result] is a tree in the shape of the JSON of
// `tailwise run`, which [Result.Get] walks and [Result.Float] reads. An [Artifact]
// holds a stage's table or fit.
//
// The rest serves the two packages that drive stages: hclspec makes each [Stage]
// from its block's settings with [New] or [Expand], and engine calls [Stage.Key]
// and [Stage.Run].
package stages
