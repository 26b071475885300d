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

	"github.com/remit-authz/remit/internal/text/textfile"
)

// printer is the only way to the terminal, so that no hidden character gets there.
type printer struct {
	out, notes io.Writer
	asJSON     bool
}

// note tells a person something that is not part of the result.
func (p printer) note(text string) { fmt.Fprintln(p.notes, textfile.Visible(text)) }

// show prints a result as JSON, or else prints rows with their cells in columns.
func show[Result any](p printer, result Result, rows ...[]string) error {
	if p.asJSON {
		return showJSON(p, result, "")
	}
	var text bytes.Buffer
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = cmp.Or(textfile.Visible(cell), "-")
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := text.WriteTo(p.out)
	return err
}

// showJSON prints a result on one line, or on several with an indent.
func showJSON[Result any](p printer, result Result, indent string) error {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	if err := encoder.Encode(result); err != nil {
		return err
	}
	_, err := io.WriteString(p.out, textfile.VisibleLines(text.String()))
	return err
}

func row(cells ...string) []string { return cells }

func instant(t *time.Time) string {
	if t == nil {
		return ""
	}
	return t.UTC().Format(time.RFC3339)
}
