// Package releases holds today's tree to the two promises made with each release: that
// its callers keep working, and that what it stored opens whole. It has only tests.
//
// Each directory of testdata/releases, at the top of the module, was recorded from one
// release's own binary and source, so the tests need no git history:
//
//	packages.zip  the export data of each exported Go package, for apidiff
//	calls.txt     HTTP calls, each with its reply
//	faults.txt    the same, from a server that is busy and has lost its OpenFGA
//	flags.txt     the commands and their flags
//	catalogs.zip  the catalogue files, each with its OpenFGA model
//	stored-*.zip  what the calls left in one form of storage, and the replies to questions about it
//
// A recording is never edited. A wrong result that has been corrected since is listed in
// docs/operations.md and in corrections_test.go.
//
// The tests know Remit as its users do, through the command line and HTTP. From this
// module they may import only the exported packages and internal/testing/testinfra.
//
// To record a release, first extend the scripts in this package's testdata to what the
// release adds. Then, with git, tar and pg_dump on the PATH and REMIT_TEST_DATABASE_URL set:
//
//	go test ./internal/testing/releases -record COMMIT
package releases
