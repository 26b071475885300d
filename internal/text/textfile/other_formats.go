package textfile

import (
	"bytes"
	"regexp"
)

// binaryFormats are the files that people take for text, by the bytes that mark them.
var binaryFormats = []struct {
	offset      int
	mark, cause string
}{
	{0, "\x1f\x8b", "this is a gzip file; unpack it first, as with gunzip"},
	{0, "\x28\xb5\x2f\xfd", "this is a Zstandard file; unpack it first, as with unzstd"},
	{0, "\xfd7zXZ\x00", "this is an xz file; unpack it first, as with unxz"},
	{4, "1AY&SY", "this is a bzip2 file; unpack it first, as with bunzip2"},
	{0, "7z\xbc\xaf\x27\x1c", "this is a 7-Zip archive; unpack it first"},
	{257, "ustar\x00", "this is a tar archive; unpack it first"},
	{257, "ustar  \x00", "this is a tar archive; unpack it first"},
	{0, "PK\x03\x04", "this is an Excel workbook (.xlsx) or another zip archive; save the sheet as CSV UTF-8, or unpack the archive"},
	{0, "\xd0\xcf\x11\xe0", "this is an Excel workbook (.xls) or another Office file; save the sheet as CSV UTF-8"},
	{0, "%PDF-", "this is a PDF; use the text file that it was made from"},
	{0, `{\rtf`, "this is rich text (RTF); save it as plain text"},
	{0, "SQLite format 3\x00", "this is a SQLite database; remit export writes Remit's as text"},
	{0, "PGDMP", "this is a PostgreSQL dump; restore it with pg_restore"},
}

// binaryFormat says what a file that starts with head is and what to do, or returns "".
func binaryFormat(head []byte) string {
	for _, format := range binaryFormats {
		if len(head) >= format.offset && bytes.HasPrefix(head[format.offset:], []byte(format.mark)) {
			return format.cause
		}
	}
	return ""
}

// openFGAFormats are the files of OpenFGA's own tools. A store file may hold a model and
// tuples, so it comes first.
var openFGAFormats = []struct {
	pattern *regexp.Regexp
	name    string
}{
	{regexp.MustCompile(`(?m)^(model_file:|model:[ \t]*[|>]|tuples:|tuple_files?:)`), "an OpenFGA store file"},
	{regexp.MustCompile(`(?m)^model[ \t]*(#.*)?\n\s*schema \d|^module \w+[ \t]*$|"type_definitions"\s*:|^schema:.*\ncontents:`), "an OpenFGA model"},
	{regexp.MustCompile(`\A\s*(user_type,user_id,|(- user:|[\[{\s]*"user"\s*:).*\s*"?relation"?\s*:)`), "a file of OpenFGA tuples"},
}

// OpenFGAFormat names the kind of OpenFGA file that a text starts like, or returns "". It is
// a guess, for explaining a file that could not be read.
func OpenFGAFormat(text []byte) string {
	for _, format := range openFGAFormats {
		if format.pattern.Match(text) {
			return format.name
		}
	}
	return ""
}
