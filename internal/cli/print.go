package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"
	"unicode/utf16"
)

// printer is the only way to standard output, so that all text passes through plain.
type printer struct {
	out    io.Writer
	asJSON bool
}

// show prints a result as JSON, or else prints rows with their cells in columns.
func show[Result any](p printer, result Result, rows ...[]string) error {
	var text bytes.Buffer
	if p.asJSON {
		encoder := json.NewEncoder(&text)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(result); err != nil {
			return err
		}
		_, err := fmt.Fprintln(p.out, plain(strings.TrimSuffix(text.String(), "\n")))
		return err
	}
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = cmp.Or(plain(cell), "-")
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := text.WriteTo(p.out)
	return err
}

func row(cells ...string) []string { return cells }

// plain writes each character that a terminal would obey or hide as \uXXXX: controls,
// line breaks, and the marks that reorder text. In JSON that is the same character.
func plain(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			safe.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&safe, `\u%04x`, unit)
		}
	}
	return safe.String()
}

func instant(t *time.Time) string {
	if t == nil {
		return ""
	}
	return t.UTC().Format(time.RFC3339)
}
