package table_test

import (
	"encoding/csv"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/transfer/table"
)

type newWriter func(io.Writer, []string) *table.Writer

func write(t *testing.T, create newWriter, columns []string, values ...table.Value) string {
	t.Helper()
	var out strings.Builder
	w := create(&out, columns)
	if err := errors.Join(w.Write(values...), w.Flush()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestEachKindOfValueIsWrittenInItsFormat(t *testing.T) {
	t.Parallel()
	columns := []string{"id", "name", "phone", "active", "created", "deleted"}
	values := []table.Value{
		table.IntValue(-7), table.TextValue(`علي, "Abu"`), table.TextValue("+963944567890"), table.BoolValue(true),
		table.TimeValue(time.Date(2024, 1, 15, 17, 30, 0, 0, time.FixedZone("", 3*3600))), table.TimeValue(time.Time{}),
	}
	want := "\ufeffid,name,phone,active,created,deleted,miftah_escaped\r\n" +
		`-7,"علي, ""Abu""",'+963944567890,true,2024-01-15T14:30:00Z,,` + "\r\n"
	if got := write(t, table.NewCSVWriter, columns, values...); got != want {
		t.Errorf("got %q", got)
	}
	want = `{"id":-7,"name":"علي, \"Abu\"","phone":"+963944567890","active":true,"created":"2024-01-15T14:30:00Z","deleted":null}` + "\n"
	if got := write(t, table.NewJSONLinesWriter, columns, values...); got != want {
		t.Errorf("got %q", got)
	}
}

func TestTheEscapeOutlivesASpreadsheet(t *testing.T) {
	t.Parallel()
	run(t, []scenario{{name: "saved again", content: "id;name;miftah_escaped\n1;'=1+1\n", want: rows("2 id=1|name==1+1")}})
}

func TestAFailedWriteIsReported(t *testing.T) {
	t.Parallel()
	closed, err := os.Create(filepath.Join(t.TempDir(), "export"))
	if err = errors.Join(err, closed.Close()); err != nil {
		t.Fatal(err)
	}
	w := table.NewCSVWriter(closed, []string{"id"})
	if w.Write() == nil {
		t.Error("a row without its value was taken")
	}
	if err := w.Flush(); !errors.Is(err, os.ErrClosed) {
		t.Errorf("got %v", err)
	}
}

func FuzzTextStaysTextAndComesBack(f *testing.F) {
	for _, text := range []string{
		"=1+1", "+963944567890", "-x", "@x", "\t=1", "\r=1", " =1", "\ufeff=1", "NULL", `\N`, "'", "'=1", "''x", "0944", "1e5",
		"a;=1", "a;'b", `a; "=1`, "a\r\n=1", ";;@\t-",
		"a\r\nb", "end ", `"`, `a\nb`, "a\x00", "x\x1a", "name", "سامر", "\ufffd", "",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		columns, values := []string{"id", "name"}, []table.Value{table.IntValue(1), table.TextValue(text)}
		want := "id=1|name=" + strings.ToValidUTF8(text, "\ufffd")
		saved := write(t, table.NewCSVWriter, columns, values...)
		for line, content := range map[string]string{"2 ": saved, "1 ": write(t, table.NewJSONLinesWriter, columns, values...)} {
			if got := read(t, content, table.Options{}); len(got) != 1 || got[0] != line+want {
				t.Errorf("%q came back as %q", content, got)
			}
		}

		_, row, _ := strings.Cut(saved, "\n")
		for _, cell := range strings.FieldsFunc(row, func(r rune) bool { return strings.ContainsRune(";\t\r\n", r) }) {
			if strings.IndexAny(strings.TrimLeft(cell, ` "`), "=+-@") == 0 {
				t.Errorf("a spreadsheet that expects semicolons finds the formula %q in %q", cell, saved)
			}
		}

		records, err := csv.NewReader(strings.NewReader(saved)).ReadAll()
		if err != nil || len(records) != 2 || strings.IndexAny(strings.TrimSpace(records[1][1]), "=+-@") == 0 {
			t.Errorf("another program reads %q as %q, %v", saved, records, err)
		}
	})
}
