// Package model reads a role catalogue and compiles it to an OpenFGA model. It also holds the
// algebra of permissions, patterns and rights that catalogues and run-time definitions share.
//
// The compiler is a row of pure stages, which compile.go runs:
//
//	internal/spec/load.go   follows the includes
//	internal/spec/parse.go  reads each file's YAML
//	internal/spec/merge.go  joins the files by name
//	resolve*.go             looks the names up, and gives the Catalog
//	emit*.go                names the types and relations, writes the DSL, and has OpenFGA parse it
//
// It does no I/O of its own, and may import only api, condition and Remit's text packages.
package model
