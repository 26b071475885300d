// Package textfile reads text as editors and spreadsheets save it, and gives UTF-8
// with "\n" line ends and no byte-order mark. It never guesses a code page. It also names
// the files that are not such text, and shows the characters that cannot be seen.
//
// It imports nothing else of Remit's.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// sniffBytes is how much of a file is looked at to tell its encoding.
const sniffBytes = 512

// Error reports bytes that are not text in any encoding that this package reads.
type Error struct {
	// Line counts from 1.
	Line  int
	Cause string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Cause) }

// Decode returns the text of a whole file, or an *Error.
func Decode(file []byte) ([]byte, error) {
	text, err := io.ReadAll(NewReader(bytes.NewReader(file)))
	if err != nil {
		return nil, err
	}
	return text, nil
}

// NewReader is Decode for a stream. It gives all the text before a fault, and then
// an *Error. An error of the source is passed on as it is.
func NewReader(source io.Reader) io.Reader {
	return &reader{source: bufio.NewReader(source)}
}

type reader struct {
	source *bufio.Reader
	text   io.Reader // nil until the first Read
}

func (r *reader) Read(p []byte) (int, error) {
	if r.text == nil {
		head, err := r.source.Peek(sniffBytes)
		if err != nil && !errors.Is(err, io.EOF) {
			return 0, err
		}
		if cause := binaryFormat(head); cause != "" {
			return 0, &Error{Line: 1, Cause: cause}
		}
		if wide := wideEncoding(head); wide != nil {
			r.text = transform.NewReader(transform.NewReader(r.source, wide.NewDecoder()), &cleaner{transcoded: true})
		} else {
			r.text = transform.NewReader(r.source, &cleaner{})
		}
	}
	return r.text.Read(p)
}

// wideEncoding returns the encoding of a file that starts with head, or nil for UTF-8.
func wideEncoding(head []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	// Without a mark, UTF-16 shows in the zero half of each ASCII character.
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	zerosAt := func(half int) bool { return zeros[half] > len(head)/8 && zeros[half] > 4*zeros[1-half] }

	switch {
	case starts("\xef\xbb\xbf"):
		return nil
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), zerosAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zerosAt(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
