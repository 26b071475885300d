package textfile

import (
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

const byteOrderMark = '\uFEFF'

// cleaner checks UTF-8, drops leading byte-order marks and turns every line end
// into "\n".
type cleaner struct {
	// transcoded says that a decoder came before, which writes U+FFFD for what it
	// cannot read.
	transcoded bool

	started bool
	afterCR bool
	lines   int
}

func (c *cleaner) Reset() { *c = cleaner{transcoded: c.transcoded} }

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if n := copyPlain(dst[written:], src[read:]); n > 0 {
			written, read, c.started, c.afterCR = written+n, read+n, true, false
			continue
		}
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(src[read:])
		if cause := c.fault(r, src[read:read+size]); cause != "" {
			return written, read, &Error{Line: c.lines + 1, Cause: cause}
		}
		if written+size > len(dst) {
			return written, read, transform.ErrShortDst
		}
		switch {
		case r == byteOrderMark && !c.started, r == '\n' && c.afterCR:
		case r == '\r', r == '\n':
			dst[written] = '\n'
			written++
			c.lines++
		default:
			written += copy(dst[written:], src[read:read+size])
		}
		c.started = c.started || r != byteOrderMark
		c.afterCR = r == '\r'
		read += size
	}
	return written, read, nil
}

// copyPlain copies the printable ASCII at the start of src, which needs no cleaning.
func copyPlain(dst, src []byte) int {
	n, room := 0, min(len(dst), len(src))
	for n < room && src[n] >= ' ' && src[n] < utf8.RuneSelf {
		n++
	}
	return copy(dst, src[:n])
}

func (c *cleaner) fault(r rune, encoded []byte) string {
	switch {
	case r == 0:
		return "it holds a zero byte, so it is not plain text; save the file as UTF-8 text"
	case r == utf8.RuneError && c.transcoded:
		return "a UTF-16 or UTF-32 character is damaged or cut short; save the file again, as UTF-8"
	case r == utf8.RuneError && len(encoded) == 1:
		return fmt.Sprintf("byte 0x%02X is not valid UTF-8; the file may be in a code page such as Windows-1252, so save it as UTF-8", encoded[0])
	}
	return ""
}
