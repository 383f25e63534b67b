package table_test

import (
	"strings"
	"testing"
)

func jsonScenarios() []scenario {
	return []scenario{
		{name: "no rows", content: "[ ]"},
		{
			name:    "array",
			content: "[\n {\n \"ID\": 9007199254740993, \"name\": \"\\u0639\\n\"},\n\n {\"a\": null, \"b\": true, \"c\": [\"*\"], \"d\": \"NULL\"}]",
			want:    rows("2 id=9007199254740993|name=ع\n", `5 a=|b=true|c=["*"]|d=NULL`),
		},
		{name: "one object", content: `{"id":1,"roles":[{"a":1}]}`, want: rows(`1 id=1|roles=[{"a":1}]`)},
		{name: "objects in a row", content: "{\n\"id\":1\n}\n{\n\"id\":2\n}", want: rows("1 id=1", "4 id=2")},
		{name: "wrapped", content: "{\"total\":2,\"users\":[\n{\"id\":1},\n{\"id\":2}]}", want: rows("2 users id=1", "3 users id=2")},
		{
			name: "lines", content: "{\"id\":1,\r\n{\"id\":2}\r\n\r\n7\n{\"id\":3} x\n{\"id\":4,\"ID\":5}\n{\"id\":6}",
			want: rows("1 problem: …cut short", "2 id=2", "4 problem: …not a JSON object", "5 problem: …text after…",
				`6 problem: …column "ID" twice`, "7 id=6"),
		},
		{
			name:    "dumpdata",
			content: `[{"model":"auth.user","pk":7,"fields":{"name":"Ali","groups":[]}},` + "\n" + `{"fields":{"model":"x"},"pk":1,"model":"shop.car"}]`,
			want:    rows("1 auth.user id=7|name=Ali|groups=[]", "2 shop.car id=1|model=x"),
		},
		{
			name: "dumpdata as lines", content: strings.Repeat(`{"model":"auth.user","pk":7,"fields":{"name":"Ali"}}`+"\n", 2),
			want: rows("1 auth.user id=7|name=Ali", "2 auth.user id=7|name=Ali"),
		},
		{
			name: "phpMyAdmin",
			content: `[
{"type":"header","version":"5.2.1","comment":"Export to JSON plugin for PHPMyAdmin"},
{"type":"database","name":"app"},
{"type":"table","name":"users","database":"app","data":
[
{"id":"1","type":"database","name":"Ali"}
]
}
,{"type":"table","name":"jobs","database":"app","data":[{"id":"2"}]}
]`,
			want: rows("6 users id=1|type=database|name=Ali", "9 jobs id=2"),
		},
		{name: "comments", content: "/**\n Export\n */\n// app.users\n[{\"id\":1}]", want: rows("error: …comments…above the JSON…")},
		{name: "cut short", content: "[{\"id\":1},\n{\"id\":", want: rows("1 id=1", "error: …line 2: the JSON is cut short")},
		{name: "never closed", content: "[{\"id\":1}", want: rows("1 id=1", "error: …cut short")},
		{name: "damaged", content: "[{\"id\":1},\n{\"id\":\n\nx}]", want: rows("1 id=1", "error: …line 4: the JSON is not valid…")},
		{name: "endless row", content: `[{"id":"` + strings.Repeat("1 ", 1<<20), want: rows("error: …line 1: …longer than 1 MiB")},
	}
}

func TestJSONGivesItsRowsWithTheirLinesAndModels(t *testing.T) {
	t.Parallel()
	run(t, jsonScenarios())
}
