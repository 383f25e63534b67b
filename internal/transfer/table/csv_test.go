package table_test

import (
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/transfer/table"
)

func csvScenarios() []scenario {
	const ali = "id=1|name=Ali"
	return []scenario{
		{name: "commas", content: "id,name\n1,Ali", want: rows("2 " + ali)},
		{name: "semicolons", content: "ID; Name \r\n1;Ali, Jr\r\n\x1a", want: rows("2 " + ali + ", Jr")},
		{name: "tabs", content: "id\tname\n1\tAli\n", want: rows("2 " + ali)},
		{name: "old Mac lines", content: "id|name\r\r1|Ali\r", want: rows("3 " + ali)},
		{name: "sep line", content: "sep=^\nid^name\n1^Ali\n", want: rows("3 " + ali)},
		{name: "override", content: "id:name\n1:Ali\n", opts: table.Options{Delimiter: ":"}, want: rows("2 " + ali)},
		{name: "one column", content: "Email\na@example.com\n", want: rows("2 email=a@example.com")},
		{name: "header alone", content: "id,name\n"},
		{name: "titles", content: "[Users], all, 2024\nName;\n\nid;name\n;\n1;Ali\n", want: rows("6 " + ali)},
		{name: "data that reads like a header", content: "id,via\n1,email\n", want: rows("2 id=1|via=email")},
		{name: "joined files", content: "id,name\n1,Ali\n\ufeffid,name\n1,Ali\n", want: rows("2 "+ali, "4 "+ali)},
		{name: "psql", content: " id | name\n----+-----\n  1 | Ali\n(1 row)\n", want: rows("3 " + ali)},
		{name: "empty margins", content: ",id,name,,\n,1,Ali,,\n,1,Ali\n", want: rows("2 "+ali, "3 "+ali)},
		{name: "closing delimiters", content: "id,name\n1,Ali,\n1,Ali,\n", want: rows("2 "+ali, "3 "+ali)},
		{name: "unnamed column", content: ",id,name\n0,1,Ali\n", want: rows("2 column1=0|" + ali)},
		{name: "nulls", content: "id,name,email\nNULL,Null,\\N\n", want: rows("2 id=|name=Null|email=")},
		{
			name: "quotes", content: "\"id\",name\n1, \" a,\"\"b\"\"\r\nc \" \n2,5\" tall\n",
			want: rows("2 id=1|name= a,\"b\"\r\nc ", `4 id=2|name=5" tall`),
		},
		{
			name: "Firebase, from a spreadsheet", content: "Accounts;;\nu1;;FALSE;;;Ali" + strings.Repeat(";", 18) + "1.700.000.000.000;;963944567890;;;\n",
			want: rows("2 localid=u1|…|displayname=Ali|…|phonenumber=963944567890|…"),
		},
		{name: "foreign apostrophes", content: "id,name\n'=1,''Ali\n", want: rows("2 id='=1|name=''Ali")},
	}
}

func TestCSVReadsTheSameHoweverItWasSaved(t *testing.T) {
	t.Parallel()
	run(t, csvScenarios())
}

func brokenCSVScenarios() []scenario {
	return []scenario{
		{
			name: "ragged", content: "id,name\n1\n2,Ali, Jr\n3,Ali,\n4,Ali\n",
			want: rows("2 problem: the row has 1 cells, and the header has 2…", `3 problem: …3 cells…"," needs quotes`,
				"4 problem: …3 cells…", "5 id=4|name=Ali"),
		},
		{name: "spilled into the margin", content: "id,name,\n1,Ali, Jr\n", want: rows("2 problem: cell 3 has no column name…")},
		{
			name: "stray quote", content: "id,name\n1,\"Abu\n2,Ali\n3,\"Sam\"\n4,\"cut\n",
			want: rows("2 problem: a quoted cell…", "3 id=2|name=Ali", "4 id=3|name=Sam", "5 problem: a quoted cell…"),
		},
		{
			name: "a stray quote that another closes", content: "id,name\n1,\"Abu\n2,Ali\n3,Sam\"\n4,\"Mezzeh\nDamascus, Syria\"\n",
			want: rows("2 problem: a quote takes in lines 3 and 4…", "5 id=4|name=Mezzeh\nDamascus, Syria"),
		},
		{name: "…in another column", content: "name,id\n\"Abu,1\nAli,2\"\n", want: rows("2 problem: a quote takes in line 3,…")},
		{name: "a quote in the header", content: "Users\nid;\"name;email\n1;Ali;a\n", want: rows("error: …line 2: a quote in the header is left open…")},
		{name: "…that a row closes", content: "id,\"name,email\n1,Ali\",a\n", want: rows("error: …line 1: a quote in the header is left open…")},
		{name: "a header of two lines", content: "id,\"Phone\nNumber\"\n1,2\n", want: rows("3 id=1|phonenumber=2")},
		{
			name: "endless word", content: "id,name\n1,Ali\n2," + strings.Repeat("xس", 1<<20),
			want: rows("2 id=1|name=Ali", "error: …line 3: the row is longer than 1 MiB"),
		},
		{
			name: "Firebase's line break", content: "u1,,false,,,Abu\nAli" + strings.Repeat(",", 18) + "1700000000000,,,,,\nu2,,false" + strings.Repeat(",", 21) + "1700000000000,,+1,\n",
			want: rows("1 problem: …export the accounts as JSON", "2 problem: …as JSON", "3 localid=u2|…|phonenumber=+1|disabled="),
		},
		{name: "twice", content: "Users\nid,Name,name \n", want: rows(`error: …line 2: columns 2 ("Name") and 3 ("name")…`)},
		{name: "no header", content: "1,Ali,sms\n2,Sam,email\n", want: rows("error: …no header row…--delimiter…")},
		{name: "bad flag", content: "id\n", opts: table.Options{Delimiter: "ab"}, want: rows(`error: …--delimiter "ab"…`)},
		{
			name: "endless row", content: "id,name\n1,Ali\n" + strings.Repeat("1,", 1<<20),
			want: rows("2 id=1|name=Ali", "error: …line 3: the row is longer than 1 MiB"),
		},
	}
}

func TestABrokenRowIsReportedAndSpoilsNoOther(t *testing.T) {
	t.Parallel()
	run(t, brokenCSVScenarios())
}

func TestAFileWhoseEveryLineOpensAQuoteIsGivenUp(t *testing.T) {
	t.Parallel()
	got := read(t, "id,name\n"+strings.Repeat(`x","`+"\n", 20_000), table.Options{})
	if last := got[len(got)-1]; len(got) > 100 || !fits(last, "error: …line …: too many quoted cells do not end…") {
		t.Errorf("%d rows, and last %q", len(got), last)
	}
}

func dumpScenarios() []scenario {
	return []scenario{
		{
			name: "mysql --batch", content: "id\tname\n1\ta\\tb\r\\nc\\\\n\n2\t\"Abu Ali\"\n3\tNULL\n",
			want: rows("2 id=1|name=a\tb\r\nc\\n", `3 id=2|name="Abu Ali"`, "4 id=3|name="),
		},
		{name: "class names", content: "id\tname\n1\tApp\\\\User\n", want: rows(`2 id=1|name=App\User`)},
		{
			name: "bare quotes", content: "id\tname\n1\t\"Abu\" Ali\n\\N\t\"a \"\"b\"\"\"\n",
			want: rows(`2 id=1|name="Abu" Ali`, `3 id=|name=a "b"`),
		},
		{
			name: "quotes in two names, and no null", content: "id\tname\n1\t\"Abu\n2\tSam\n3\tTall 6\"\n",
			want: rows(`2 id=1|name="Abu`, "3 id=2|name=Sam", `4 id=3|name=Tall 6"`),
		},
		{name: "a spreadsheet's quotes", content: "id\tname\n\"NULL\"\t\"a, \"\"b\"\"\"\n", want: rows(`2 id=|name=a, "b"`)},
		{name: "no sign of a database", content: "id\tname\n1\tCORP\\nadia\n", want: rows(`2 id=1|name=CORP\nadia`)},
		{
			name: "a backslash that escapes nothing", content: "id\tname\nNULL\ta\\nb\n2\tApp\\User\n",
			want: rows(`2 id=|name=a\nb`, `3 id=2|name=App\User`),
		},
		{name: "quoted line break", content: "id\tname\nNULL\t\"a\nb\"\n", want: rows("2 id=|name=a\nb")},
		{name: "commas", content: "id,name\nNULL,a\\\\b\n", want: rows(`2 id=|name=a\\b`)},
	}
}

func TestBackslashesAreEscapesOnlyInADatabaseDump(t *testing.T) {
	t.Parallel()
	run(t, dumpScenarios())
}
