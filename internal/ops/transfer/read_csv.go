package transfer

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// The columns of a CSV of grants. The first four are required.
var (
	columns        = []string{"user_or_group", "relation", "resource_type", "resource_id", "expires_at", "project_id", "anyone"}
	requiredCount  = 4
	columnSynonyms = map[string]string{"subject": "user_or_group", "user": "user_or_group", "role": "relation"}
)

// expiryLayouts are those that leave no doubt about day and month. With no zone, UTC.
var expiryLayouts = []string{
	time.RFC3339, "2006-01-02 15:04:05Z07:00", "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateTime, "2006-01-02 15:04", time.DateOnly,
}

func readCSV(text *lineReader, yield func(line) bool) error {
	start, _ := text.text.Peek(sniffBytes)
	rows := csv.NewReader(text)
	rows.Comma, rows.FieldsPerRecord = separatorOf(start), -1
	rows.TrimLeadingSpace = rows.Comma != '\t'

	var names []string
	for {
		cells, err := rows.Read()
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			yield(line{number: bad.StartLine, fault: faultf(`%v: put the cell in quotes, and double each " in it`, bad.Err)})
			return nil
		}
		switch {
		case errors.Is(err, io.EOF):
			if names == nil {
				yield(line{number: 1, fault: faultf("the file is empty")})
			}
			return nil
		case err != nil:
			return err
		}
		for i, cell := range cells {
			cells[i] = strings.TrimSpace(cell)
		}
		if whole := strings.Join(cells, ""); whole == "" || names == nil && strings.EqualFold(whole, "sep=") {
			continue
		}
		l := line{typed: true}
		l.number, _ = rows.FieldPos(0)
		if names == nil {
			if names, l.fault = parseHeader(cells); l.fault != nil {
				yield(l)
				return nil
			}
			continue
		}
		if l.Grant, l.fault = parseRow(names, cells); !yield(l) {
			return nil
		}
	}
}

// separatorOf returns the first separator of a file. No column's name holds one.
func separatorOf(start []byte) rune {
	if at := bytes.IndexAny(start, ",;\t|"); at >= 0 {
		return rune(start[at])
	}
	return ','
}

// parseHeader returns the column of each cell, and "" for a cell that is empty.
func parseHeader(cells []string) ([]string, error) {
	valid := "The first row names the columns: " + strings.Join(columns[:requiredCount], ", ") + ", and optionally " + strings.Join(columns[requiredCount:], ", ")
	names := make([]string, len(cells))
	for i, cell := range cells {
		name := columnSynonyms[model.Fold(cell)]
		if at := slices.IndexFunc(columns, func(column string) bool { return model.Fold(column) == model.Fold(cell) }); at >= 0 {
			name = columns[at]
		}
		switch {
		case cell == "":
		case name == "":
			return nil, faultf("%.60q is not a column. %s", cell, valid)
		case slices.Contains(names, name):
			return nil, faultf("there are two columns for %s: keep one", name)
		}
		names[i] = name
	}
	for _, column := range columns[:requiredCount] {
		if !slices.Contains(names, column) {
			return nil, faultf("the column %s is missing. %s", column, valid)
		}
	}
	return names, nil
}

// slipIn says why a cell is probably not what was meant, or returns "". Nobody reads a reply
// to each row, so what a grant would only warn of is refused here.
func slipIn(column, cell string) string {
	switch {
	case subject.IsRoundedNumber(cell):
		return cell + " is a number that a spreadsheet has rounded: format the column as text and enter it again"
	case column == "user_or_group" && len(cell) <= api.MaxIDBytes && !subject.Name(cell).IsSet(): // Whether it is one, the catalogue says.
		return cmp.Or(subject.Slip(cell), subject.Doubt(cell))
	}
	return ""
}

func parseRow(names, cells []string) (*grantRecord, error) {
	row := map[string]string{}
	for i, cell := range cells {
		switch {
		case cell == "":
		case i >= len(names) || names[i] == "":
			return nil, faultf("cell %d, %.60q, is under no column: put a cell that holds the separator in quotes", i+1, cell)
		default:
			if slip := slipIn(names[i], cell); slip != "" {
				return nil, faultf("%s: %s (column %d)", names[i], slip, i+1)
			}
			row[names[i]] = cell
		}
	}
	grant := &grantRecord{ProjectID: row["project_id"], Grant: api.Grant{
		Subject: row["user_or_group"], Relation: row["relation"], Object: api.Object{Type: row["resource_type"], ID: row["resource_id"]},
	}}
	switch strings.ToLower(row["anyone"]) {
	case "true", "yes", "1":
		grant.Anyone = true
	case "false", "no", "0", "":
	default:
		return nil, faultf("anyone: %.60q is neither true nor false: write one of them, or leave the cell empty", row["anyone"])
	}
	if row["expires_at"] == "" {
		return grant, nil
	}
	for _, layout := range expiryLayouts {
		if expiry, err := time.Parse(layout, strings.ToUpper(row["expires_at"])); err == nil {
			grant.ExpiresAt = &expiry
			return grant, nil
		}
	}
	return nil, faultf("expires_at: %.60q is not a time: write 2030-01-31, or 2030-01-31T09:00:00Z", row["expires_at"])
}
