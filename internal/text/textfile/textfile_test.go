package textfile_test

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/remit-authz/remit/internal/text/textfile"
)

func TestEveryWayOfSavingGivesTheCleanText(t *testing.T) {
	encodings := map[string]encoding.Encoding{
		"UTF-8":        unicode.UTF8,
		"UTF-8 BOM":    unicode.UTF8BOM,
		"UTF-16LE":     unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":     unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16LE BOM": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE BOM": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-32LE BOM": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE BOM": utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	}
	texts := []string{"", "a", "名前,role\n\nZoë 🙂,admin\n", strings.Repeat("Zoë 🙂,admin\n", 2000)}
	for name, saved := range encodings {
		t.Run(name, func(t *testing.T) {
			for _, clean := range texts {
				for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
					file, err := saved.NewEncoder().Bytes([]byte(strings.ReplaceAll(clean, "\n", lineEnd)))
					require.NoError(t, err)

					whole, err := textfile.Decode(file)
					require.NoError(t, err)
					assert.Equal(t, clean, string(whole))

					streamed, err := io.ReadAll(textfile.NewReader(iotest.OneByteReader(bytes.NewReader(file))))
					require.NoError(t, err)
					assert.Equal(t, clean, string(streamed))
				}
			}
		})
	}
}

func TestWhatIsNotTextIsRefusedWithItsLine(t *testing.T) {
	for name, c := range map[string]struct {
		file, cause string
		line        int
	}{
		"code page":        {"a\r\nb\r\nZo\xeb Q\r\n", "byte 0xEB is not valid UTF-8", 3},
		"cut UTF-8":        {"a\nZo\xc3", "byte 0xC3", 2},
		"late fault":       {strings.Repeat("line\n", 5000) + "\xff", "byte 0xFF", 5001},
		"stray zero":       {"some text\nand\x00more text", "zero byte", 2},
		"cut UTF-16":       {"\xff\xfea\x00\n\x00b", "cut short", 2},
		"half a surrogate": {"\xff\xfe\x3d\xd8a\x00", "damaged", 1},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := textfile.Decode([]byte(c.file))
			var fault *textfile.Error
			require.ErrorAs(t, err, &fault)
			assert.Equal(t, c.line, fault.Line)
			assert.Contains(t, fault.Error(), c.cause)
		})
	}
}

func TestMarksWithinTheTextAreKept(t *testing.T) {
	text, err := textfile.Decode([]byte("\uFEFF\uFEFFa\uFEFFb\uFFFD"))
	require.NoError(t, err)
	assert.Equal(t, "a\uFEFFb\uFFFD", string(text))
}

func TestLineEndsMayBeMixed(t *testing.T) {
	text, err := textfile.Decode([]byte("a\rb\nc\r\n\nd\r\r\n"))
	require.NoError(t, err)
	assert.Equal(t, "a\nb\nc\n\nd\n\n", string(text))
}

func TestAnErrorOfTheSourceIsPassedOn(t *testing.T) {
	broken := errors.New("disk failed")
	for _, before := range []int{0, 10, 10000} {
		source := io.MultiReader(strings.NewReader(strings.Repeat("a", before)), iotest.ErrReader(broken))
		_, err := io.ReadAll(textfile.NewReader(source))
		require.ErrorIs(t, err, broken)
	}
}
