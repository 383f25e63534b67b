package table_test

import (
	"archive/zip"
	"fmt"
	"strings"
	"testing"
)

// workbook zips sheets, given as their rows, with the parts that they need.
func workbook(t testing.TB, properties string, texts []string, sheets ...string) string {
	t.Helper()
	var listed, links string
	parts := map[string]string{
		"xl/texts.xml": "<sst><si>" + strings.Join(texts, "</si><si>") + "</si></sst>",
		"xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-2801]dd/mm/yyyy"/><numFmt numFmtId="165" formatCode="0 &quot;days&quot;;[Red]0"/></numFmts>
			<cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="11"/></cellXfs></styleSheet>`,
	}
	for i, rows := range sheets {
		listed += fmt.Sprintf(`<sheet name="Sheet%d" r:id="s%[1]d"/>`, i+1)
		links += fmt.Sprintf(`<Relationship Id="s%d" Type="x/worksheet" Target="/xl/worksheets/%[1]d.xml"/>`, i+1)
		parts[fmt.Sprintf("xl/worksheets/%d.xml", i+1)] = "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"
	}
	parts["xl/workbook.xml"] = `<workbook xmlns:r="r"><workbookPr ` + properties + `/><sheets>` + listed + "</sheets></workbook>"
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links +
		`<Relationship Type="x/styles" Target="styles.xml"/><Relationship Type="x/sharedStrings" Target="texts.xml"/></Relationships>`

	var file strings.Builder
	archive := zip.NewWriter(&file)
	for name, content := range parts {
		part, err := archive.Create(name)
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprint(part, content)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestAWorkbookGivesWhatItsCellsShow(t *testing.T) {
	t.Parallel()
	const header = `<row r="2"><c r="B2" t="s"><v>0</v></c><c r="C2" t="s"><v>1</v></c></row>`
	long := strings.Repeat("س", 5000)
	texts := []string{"<t>ID</t>", "<t>Name</t>", "<r><t>علي</t></r><r><t> &amp;_x000D_co</t></r><rPh><t>x</t></rPh>", "<t>" + long + "</t>"}
	named := func(cells ...string) string {
		return header + `<row><c r="C1"` + strings.Join(cells, `</c></row><row><c r="C1"`) + "</c></row>"
	}
	run(t, []scenario{
		{
			name: "text", content: workbook(t, "", texts, `<row><c t="inlineStr"><is><t>Notes</t></is></c></row>`, header+
				`<row r="5"><c r="B5"><v>1</v></c><c t="s"><v>2</v></c></row><row r="6"/><row r="7"><c r="B7" t="b"><v>1</v></c></row>`+
				`<row><c r="C8" t="s"><v>3</v></c><c r="E8" t="str"><f>A1</f><v>note</v></c></row>`),
			want: rows("5 Sheet2 id=1|name=علي &\rco", "7 Sheet2 id=1|name=", "8 Sheet2 id=|name="+long+"|column5=note"),
		},
		{
			name: "numbers", content: workbook(t, "", texts, named(`><v>9.6394456789E11</v>`, ` s="1"><v>45322.604166666664</v>`, ` s="2"><v>32888</v>`,
				` s="3"><v>32888</v>`, ` s="4"><v>963944567890</v>`, ` s="4"><v>963944000000</v>`, `><v>123456789012345000</v>`)),
			want: rows("3…=963944567890", "4…=2024-01-31 14:30:00", "5…=1990-01-15 00:00:00", "6…=32888", "7…=963944567890", "8…=9.63944E+11", "9…=1.23456789012345E+17"),
		},
		{name: "from a Mac", content: workbook(t, `date1904="1"`, texts, named(` s="2"><v>31426</v>`)), want: rows("3…=1990-01-15 00:00:00")},
		{name: "a bare formula", content: workbook(t, "", texts, named(`><f>A1</f>`)), want: rows("3 Sheet1 problem: …formula that was never worked out…")},
		{name: "a lost text", content: workbook(t, "", texts, named(` t="s"><v>4</v>`)), want: rows(`error: …sheet "Sheet1": the workbook cannot be read…`)},
		{
			name: "a long row", content: workbook(t, "", texts, named(` t="str"><v>`+strings.Repeat("x", 2<<20)+"</v>")),
			want: rows("error: …line 3: the row is longer than 1 MiB"),
		},
		{name: "no header", content: workbook(t, "", texts, ""), want: rows("error: …no sheet has a header row…")},
	})
}
