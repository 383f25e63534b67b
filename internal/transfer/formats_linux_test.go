package transfer_test

import (
	"archive/zip"
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// person is a row of a generated table.
type person struct {
	id, phone                  int
	name, surname, email, uuid string
}

// people have names, phones, emails and UUIDs in no order, as in a real table.
// That is the costly case for the indexes.
func people(rows int) iter.Seq[person] {
	return func(yield func(person) bool) {
		random, letters := rand.New(rand.NewPCG(1, 2)), []rune("ابتجحدرزسشصعفقكلمنهوي")
		name := func() string {
			word := make([]rune, 5)
			for i := range word {
				word[i] = letters[random.IntN(len(letters))]
			}
			return string(word)
		}
		for id := 1; id <= rows; id++ {
			if !yield(person{
				id, 930_000_000 + id*7_654_321%60_000_001, name(), name(),
				fmt.Sprintf("%06x.%d@example.com", random.IntN(1<<24), id), fmt.Sprintf("%08x-0000-4000-8000-%012x", random.Uint32(), id),
			}) {
				return
			}
		}
	}
}

const (
	joined        = "2024-03-10 11:43:23"
	syrianColumns = "id,name,surname,phone,email,date_of_birth,gender,password,email_verified_at,created_at,updated_at"
	syrianRow     = "{id},{name},{surname},0{phone},{email},1990-01-15,female," + oldHash + ",NULL," + joined + "," + joined
)

// layout is the text of a file. In its row, {name} and the like stand for a person's.
type layout struct{ head, row, between, tail string }

func layoutOf(shape string) layout {
	switch shape {
	case "mobile":
		return layout{
			head: "id,uuid,full_name,email,phone_code,phone,password,locale,is_active,is_banned,user_type,deleted_at,created_at\n",
			row:  "{id},{uuid},{name} {surname},{email},963,{phone}," + oldHash + ",ar,1,0,client,NULL," + joined + "\n",
		}
	case "mysqldump":
		row := strings.Replace("('"+strings.ReplaceAll(syrianRow, ",", "','")+"')", "'NULL'", "NULL", 1)
		return layout{"SET NAMES utf8mb4;\nINSERT INTO `users` (" + syrianColumns + ") VALUES ", row, ",", ";\n"}
	case "pg_dump":
		row := strings.NewReplacer(",", "\t", "NULL", `\N`).Replace(syrianRow) + "\n"
		return layout{"SET client_encoding = 'UTF8';\nCOPY public.users (" + syrianColumns + ") FROM stdin;\n", row, "", "\\.\n"}
	case "firebase.json":
		return layout{`{"users": [` + "\n", `{
  "localId": "{uid}",
  "email": "{email}",
  "emailVerified": true,
  "passwordHash": "` + firebaseHash + `",
  "salt": "` + firebaseSalt + `",
  "displayName": "{name} {surname}",
  "lastSignedInAt": "1710071003000",
  "createdAt": "1710071003000",
  "phoneNumber": "+963{phone}",
  "disabled": false,
  "providerUserInfo": []
}`, ",\n", "]}"}
	case "firebase.csv":
		return layout{row: "{uid},{email},true," + firebaseHash + "," + firebaseSalt + ",{name} {surname}" + strings.Repeat(",", 18) +
			"1710071003000,1710071003000,+963{phone},false,,\n"}
	case "supabase":
		const at = joined + ".123456+00"
		return layout{
			head: "instance_id,id,aud,role,email,encrypted_password,email_confirmed_at,invited_at,confirmation_token,confirmation_sent_at," +
				"recovery_token,recovery_sent_at,email_change_token_new,email_change,email_change_sent_at,last_sign_in_at,raw_app_meta_data," +
				"raw_user_meta_data,is_super_admin,created_at,updated_at,phone,phone_confirmed_at,phone_change,phone_change_token," +
				"phone_change_sent_at,confirmed_at,email_change_token_current,email_change_confirm_status,banned_until," +
				"reauthentication_token,reauthentication_sent_at,is_sso_user,deleted_at,is_anonymous\n",
			row: "00000000-0000-0000-0000-000000000000,{uuid},authenticated,authenticated,{email}," + oldHash + "," + at + ",,,,,,,,," + at +
				`,"{""provider"": ""email""}","{""full_name"": ""{name} {surname}""}",,` + at + "," + at + ",963{phone}," + at + ",,,," + at + ",,0,,,,f,,f\n",
		}
	}
	return layout{head: syrianColumns + "\n", row: syrianRow + "\n"}
}

func (l layout) write(out io.Writer, rows int) {
	row := strings.NewReplacer("{id}", "%[1]d", "{phone}", "%[2]d", "{name}", "%[3]s", "{surname}", "%[4]s", "{email}", "%[5]s",
		"{uuid}", "%[6]s", "{uid}", "%.8[6]sUid%017[1]d").Replace(l.row)
	before := l.head
	for p := range people(rows) {
		fmt.Fprint(out, before)
		fmt.Fprintf(out, row, p.id, p.phone, p.name, p.surname, p.email, p.uuid)
		before = l.between
	}
	fmt.Fprint(out, l.tail)
}

// writeWorkbook writes the syrian table as Excel does, with every text in the shared list.
func writeWorkbook(t testing.TB, out io.Writer, rows int) {
	archive := zip.NewWriter(out)
	part := func(name, start string) io.Writer {
		w, err := archive.Create("xl/" + name)
		testkit.Must(t, err)
		fmt.Fprint(w, start)
		return w
	}
	part("workbook.xml", `<workbook><sheets><sheet name="users" id="1"/></sheets></workbook>`)
	part("_rels/workbook.xml.rels", `<Relationships><Relationship Id="1" Type="worksheet" Target="sheet.xml"/>
		<Relationship Type="styles" Target="styles.xml"/><Relationship Type="sharedStrings" Target="texts.xml"/></Relationships>`)
	part("styles.xml", `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`)

	// The list has the columns' names, "female", and then five texts for each person.
	columns := strings.Split(syrianColumns, ",")
	layout{
		head: "<sst><si><t>" + strings.Join(columns, "</t></si><si><t>") + "</t></si><si><t>female</t></si>",
		row:  "<si><t>" + strings.Join([]string{"{name}", "{surname}", "0{phone}", "{email}", oldHash}, "</t></si><si><t>") + "</t></si>",
		tail: "</sst>",
	}.write(part("texts.xml", ""), rows)

	sheet := part("sheet.xml", "<worksheet><sheetData><row>")
	for i := range columns {
		fmt.Fprintf(sheet, `<c t="s"><v>%d</v></c>`, i)
	}
	for id, first := 1, len(columns)+1; id <= rows; id, first = id+1, first+5 {
		fmt.Fprintf(sheet, `</row><row r="%[1]d" spans="1:11"><c r="A%[1]d"><v>%[2]d</v></c><c r="B%[1]d" t="s"><v>%[3]d</v></c>`+
			`<c r="C%[1]d" t="s"><v>%[4]d</v></c><c r="D%[1]d" t="s"><v>%[5]d</v></c><c r="E%[1]d" t="s"><v>%[6]d</v></c>`+
			`<c r="F%[1]d" s="1"><v>32888</v></c><c r="G%[1]d" t="s"><v>11</v></c><c r="H%[1]d" t="s"><v>%[7]d</v></c>`+
			`<c r="J%[1]d" s="1"><v>45361.488460648148</v></c><c r="K%[1]d" s="1"><v>45361.488460648148</v></c>`,
			id+1, id, first, first+1, first+2, first+3, first+4)
	}
	fmt.Fprint(sheet, "</row></sheetData></worksheet>")
	testkit.Must(t, archive.Close())
}
