// Package hclspec turns a study file into a checked graph of stages. It is the
// only package that knows HCL. docs/reference/language.md describes the file.
//
// A Go program starts with [Load], or [Parse] for text in memory, and hands the
// [Study] to [github.com/tailwise-uq/tailwise/engine.Run], which returns the
// results. [Options] sets variables and the seed. An [*Error] lists every fault
// of the file, each with its place.
//
// Loading decodes the text, screens its tokens, parses it, declares a node for
// each thing that has a name, and builds each node after those it refers to.
package hclspec
