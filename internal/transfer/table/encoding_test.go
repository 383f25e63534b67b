package table_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/miftah-auth/miftah/internal/transfer/table"
)

func encodingScenarios(t testing.TB) (all []scenario) {
	save := func(enc encoding.Encoding, text string) string {
		saved, err := enc.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return saved
	}

	const name = "محمد الخطيب"
	for label, enc := range map[string]encoding.Encoding{
		"UTF-8":             unicode.UTF8,
		"UTF-8 with BOM":    unicode.UTF8BOM,
		"UTF-16LE":          unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":          unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16LE with BOM": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE with BOM": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"Windows-1256":      charmap.Windows1256,
	} {
		for _, text := range []string{"id,name\n1," + name, "[\n{\"id\":1,\"name\":\"" + name + "\"}]"} {
			all = append(all, scenario{name: label, content: save(enc, text), want: rows("2 id=1|name=" + name)})
		}
	}

	for flag, other := range map[string]struct {
		enc  encoding.Encoding
		name string
	}{
		"windows-1252": {charmap.Windows1252, "José Muñoz"},
		"cp1251":       {charmap.Windows1251, "Иван Петров"},
		"windows-1254": {charmap.Windows1254, "Ayşe Çağlar"},
		"iso-8859-6":   {charmap.ISO8859_6, name},
	} {
		content := save(other.enc, "id,name\n1,"+other.name)
		all = append(all,
			scenario{name: flag, content: content, want: rows("error: …line 2 is not UTF-8…--encoding…")},
			scenario{name: flag, content: content, opts: table.Options{Encoding: flag}, want: rows("2 id=1|name=" + other.name)},
		)
	}

	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		whole := save(unicode.UTF16(order, unicode.UseBOM), "id,name\n1,Ali\n")
		all = append(all,
			scenario{name: "converted", content: strings.ReplaceAll(whole, "\n", "\r\n"), want: rows("error: …UTF-16 is damaged from the end of line 1…")},
			scenario{name: "cut", content: whole[:len(whole)-3], want: rows("error: …UTF-16 is damaged at line 2…")},
		)
	}

	return append(all,
		scenario{
			name:    "Arabic only at the end",
			content: "id,name" + strings.Repeat("\n", 300_000) + save(charmap.Windows1256, "1,"+name),
			want:    rows("300001 id=1|name=" + name),
		},
		scenario{
			name: "UTF-8 with a cut letter", content: "id,name\n1," + name + "\n2," + name[:3],
			want: rows("2 id=1|name="+name, `3 problem: column "name"…--encoding`),
		},
		scenario{
			name: "JSON with a cut letter", content: `[{"name":"` + name + "\"},\n{\"name\":\"" + name[:3] + `"}]`,
			want: rows("1 name="+name, `2 problem: column "name"…--encoding`),
		},
		scenario{name: "unknown flag", content: "id", opts: table.Options{Encoding: "arab"}, want: rows(`error: …--encoding "arab"…`)},
	)
}

func TestTheEncodingIsToldOrAskedFor(t *testing.T) {
	t.Parallel()
	run(t, encodingScenarios(t))
}
