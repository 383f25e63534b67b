package transfer

import "fmt"

// rule finds rows that are invalid or to be skipped. Its parts are SQL.
type rule struct {
	verdict state
	heading string // the column at fault, as the file spells it; plain text
	cause   string
	join    string
	where   string
}

// apply notes what the rules find. One row may break several.
func (s *stage) apply(rows span, rules ...rule) error {
	before, err := s.number("SELECT coalesce(max(rowid), 0) FROM findings")
	if err != nil {
		return err
	}
	for _, r := range rules {
		query := fmt.Sprintf("INSERT INTO findings SELECT staged.place, ?3, ?4, %s FROM staged %s WHERE %s AND (%s)",
			r.cause, r.join, inSpan, r.where)
		if err := s.exec(query, rows.first, rows.last, r.verdict, r.heading); err != nil {
			return err
		}
		s.checked()
	}
	return s.exec(`UPDATE staged SET state = found.state
		FROM (SELECT place, min(state) AS state FROM findings WHERE rowid > ? GROUP BY place) AS found
		WHERE staged.place = found.place AND staged.state != 'invalid'`, before)
}

// refuseTwins faults each row that has the same key as an earlier one, among
// those that meet a condition. The cause may use twins.first, that row's line.
func (s *stage) refuseTwins(heading, key, among, cause string) error {
	err := s.exec(fmt.Sprintf(`DROP TABLE IF EXISTS temp.twins;
		CREATE TEMP TABLE twins (twin PRIMARY KEY, earliest, first);
		INSERT INTO twins SELECT %[1]s, min(place), min(line) FROM staged WHERE %[2]s GROUP BY 1 HAVING count(*) > 1`, key, among))
	if err != nil {
		return err
	}
	s.checked()
	if n, err := s.number("SELECT count(*) FROM twins"); err != nil || n == 0 {
		return err
	}
	return s.apply(s.all(), rule{
		verdict: invalid, heading: heading, cause: cause,
		join:  "CROSS JOIN twins ON twins.twin = " + key,
		where: among + " AND place > earliest AND state != 'known'",
	})
}
