package transfer

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/remit-authz/remit/internal/text/textfile"
	"github.com/remit-authz/remit/model"
)

const (
	// maxLineBytes has room for the header, which holds a whole catalogue.
	maxLineBytes = 8 << 20
	// maxFaults is where reading a bad file stops.
	maxFaults = 50
	// sniffBytes is how much of a file tells its format.
	sniffBytes = 4096
)

// fault is what is wrong with one line. Any other error is the store's or the disk's.
type fault struct{ cause string }

func (f *fault) Error() string { return f.cause }

func faultf(format string, args ...any) error { return &fault{fmt.Sprintf(format, args...)} }

// BadFile lists what is wrong with a file, line by line.
type BadFile struct{ Faults []string }

func (b *BadFile) Error() string { return strings.Join(b.Faults, "\n") }

// line is a record, or why there is none, with its place in the file.
type line struct {
	number int
	record
	fault error
	// typed marks a row of a CSV: a new grant, not the copy of an old one.
	typed bool
	// exported marks a line of a file that Remit wrote, and so of something that it has stored.
	exported bool
}

// Source is a file to import. It is read more than once.
type Source struct {
	Name string
	File io.ReadSeeker
}

// lines reads the file from its start. An error ends the sequence.
func (s Source) lines() iter.Seq2[line, error] {
	return func(yield func(line, error) bool) {
		_, err := s.File.Seek(0, io.SeekStart)
		if err == nil {
			text := bufio.NewReaderSize(textfile.NewReader(s.File), maxLineBytes)
			err = read(text, func(l line) bool { return yield(l, nil) })
		}
		if unreadable, ok := errors.AsType[*textfile.Error](err); ok {
			yield(line{number: unreadable.Line, fault: faultf("%s", unreadable.Cause)}, nil)
		} else if err != nil {
			yield(line{}, fmt.Errorf("read %s: %w", s.Name, err))
		}
	}
}

// read tells the formats apart.
func read(text *bufio.Reader, yield func(line) bool) error {
	start, _ := text.Peek(sniffBytes)
	lines, foreign := &lineReader{text: text}, textfile.OpenFGAFormat(start)
	first := true
	explaining := func(l line) bool {
		if first && l.fault != nil && foreign != "" {
			l.fault = faultf("this is %s, which Remit does not import. It takes its own export, or a CSV with the columns %s; "+
				"a model is written as a catalogue, for --catalog", foreign, strings.Join(columns[:requiredCount], ", "))
		}
		first = false
		return yield(l)
	}
	if bytes.HasPrefix(bytes.TrimSpace(start), []byte("{")) {
		return readExport(lines, mergingEmails(explaining))
	}
	return readCSV(lines, explaining)
}

// Catalog returns the catalogue that an export was made under. It is nil for a CSV,
// and for a file whose faults Check will name.
func (s Source) Catalog() (*model.Catalog, error) {
	for first, err := range s.lines() {
		if err != nil || first.fault != nil || first.Header == nil || first.Header.Catalog == nil {
			return nil, err
		}
		catalog, err := model.Restore(first.Header.Catalog)
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", s.Name, first.number, err)
		}
		return catalog, nil
	}
	return nil, nil //nolint:nilnil // none is an answer
}

// lineReader hands out a text in lines of bounded length.
type lineReader struct {
	text   *bufio.Reader
	number int
	unread []byte
}

// next returns a line with its end, valid until the next call, or io.EOF.
func (r *lineReader) next() ([]byte, error) {
	text, err := r.text.ReadSlice('\n')
	switch {
	case errors.Is(err, bufio.ErrBufferFull):
		return nil, &textfile.Error{Line: r.number + 1, Cause: fmt.Sprintf("the line is longer than %d bytes", maxLineBytes)}
	case err != nil && (len(text) == 0 || !errors.Is(err, io.EOF)):
		return nil, err
	}
	r.number++
	return text, nil
}

func (r *lineReader) Read(p []byte) (n int, err error) {
	if len(r.unread) == 0 {
		r.unread, err = r.next()
	}
	n = copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, err
}
