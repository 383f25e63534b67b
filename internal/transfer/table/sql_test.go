package table_test

import (
	"strings"
	"testing"
)

func sqlScenarios() []scenario {
	const (
		create = "/*!40101 SET NAMES utf8mb4 */;\nCREATE TABLE IF NOT EXISTS `users` (`id` decimal(9,0), `name` enum('a,b',')') COMMENT 'x;y', " +
			"PRIMARY KEY (`id`), KEY `k` (`id`,`name`));\n"
		insert = "INSERT INTO `users` VALUES "
		pg     = "-- PostgreSQL database dump\n\\restrict k\nCREATE TABLE public.users (id int, key text[] DEFAULT ARRAY['a','b']);\n"
	)
	return []scenario{
		{
			name: "mysqldump", content: create + insert + `(1,'Sa\'d; ''x'' \\ -- \n),('),(-2,NULL),` + "\n(3.5e+2,'NULL');",
			want: rows("3 users id=1|name=Sa'd; 'x' \\ -- \n),(", "3 users id=-2|name=", "4 users id=3.5e+2|name=NULL"),
		},
		{
			name: "phpMyAdmin, with a trigger", content: "-- phpMyAdmin\r\nSTART TRANSACTION;\r\nINSERT IGNORE INTO `users` (`name`, `id`) VALUES\r\n(\"a\", b'1');\r\n" +
				"DELIMITER $$\r\nCREATE TRIGGER t BEGIN SET x = 1; INSERT INTO users (id) VALUES (9); END\r\n$$\r\nDELIMITER ;\r\n# it's a comment\r\n" +
				"REPLACE INTO users (id) VALUES (2) ON DUPLICATE KEY UPDATE id = 2;",
			want: rows("4 users name=a|id=1", "10 users id=2"),
		},
		{
			name: "binary", content: create + insert + "(_binary '\xff\\0',0x416c69),(x'01',_utf8mb4'علي');\nCREATE TABLE f (data blob);INSERT INTO f VALUES ('\x89P');",
			want: rows("3 users id=0xff00|name=Ali", "3 users id=0x01|name=علي", "4 f data=0x8950"),
		},
		{
			name: "two databases", content: "USE `a`;\n" + create + insert + "(1,'x');\nUSE `b`;\n" + create + insert + "(1,'y');",
			want: rows("4 users id=1|name=x", "8 b.users id=1|name=y"),
		},
		{
			name: "pg_dump", content: pg + "CREATE FUNCTION f() AS $_$ BEGIN; INSERT INTO users VALUES (9, 'it''s'); $$ ' $_$;\n" +
				"COPY auth.users (id, \"Name\") FROM stdin;\n1\ta\\tb;'\r\n2\t\\N\n3\n\\.\n" +
				"INSERT INTO public.users OVERRIDING SYSTEM VALUE VALUES (4, 'C:\\'), (DEFAULT, E'a\\nb'::text), (true, '');\n\\unrestrict k",
			want: rows("6 auth.users id=1|name=a\tb;'", "7 auth.users id=2|name=", "8 auth.users problem: the row has 1 values…",
				`10 users id=4|key=C:\`, "10 users key=a\nb", "10 users id=true|key="),
		},
		{
			name: "what would have to be run", content: create + "DELETE FROM users;" + insert + "(1,CONCAT('a','b')),(2,'c',3),(4,'d');\nUPDATE users SET id = 5;",
			want: rows(`3 users problem: column "name" holds an SQL expression…`, "3 users problem: the row has 3 values…", "3 users id=4|name=d",
				"4 users problem: this UPDATE is not run…"),
		},
		{
			name: "a long row", content: create + insert + "(1,'" + strings.Repeat("x", 2<<20) + "'),(2,'b');",
			want: rows("3 users problem: the row is longer than 1 MiB", "3 users id=2|name=b"),
		},
		{name: "saved again in a code page", content: create + insert + "(1,'\xda\xe1\xed');", want: rows(`3 users problem: column "name"…--encoding`)},
		{
			name: "a body outside quotes", want: rows("5 users id=1|key=a"),
			content: pg + "CREATE FUNCTION f() BEGIN ATOMIC SELECT CASE WHEN x THEN 1 END; INSERT INTO users VALUES (9, 'z'); END;\nINSERT INTO users VALUES (1, 'a');",
		},
		{name: "binary, and no SET NAMES", content: "CREATE TABLE f (data blob);INSERT INTO f VALUES ('\x89P');", want: rows("1 f data=0x8950")},
		{name: "old Mac lines", content: "-- PostgreSQL\rCOPY t (id) FROM stdin;\r1\r\\. \r", want: rows("3 t id=1")},
		{name: "joined", content: "mysqldump: [Warning] a password\n" + create + "\ufeff-- rows\n" + insert + "(1,'a');", want: rows("5 users id=1|name=a")},
		{name: "stray text", content: create + "oops\n" + insert + "(1,'a');", want: rows("error: …line 3: there is text here that is no statement…")},
		{name: "a failed dump", content: create + "mysqldump: Got error: 2013\n", want: rows("error: …line 3: mysqldump reported an error…")},
		{name: "a query", content: create + "INSERT INTO users SELECT 1, 2;", want: rows("error: …line 3: the INSERT is not a plain list of rows…")},
		{name: "no columns", content: insert + "(1,'a');", want: rows(`error: …line 1: nothing names the columns of "users"…--complete-insert…`)},
		{name: "cut INSERT", content: create + insert + "(1,'a'),(2,'b", want: rows("3 users id=1|name=a", "error: …line 3: the SQL dump is cut short…")},
		{name: "cut COPY", content: pg + "COPY users FROM stdin;\n1\ta\n2\tb", want: rows("5 users id=1|key=a", "error: …line 4: the SQL dump is cut short…")},
	}
}

func TestAnSQLDumpIsReadAndNeverRun(t *testing.T) {
	t.Parallel()
	run(t, sqlScenarios())
}
