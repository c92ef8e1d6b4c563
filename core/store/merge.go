package store

import (
	"database/sql"
	"fmt"
	"os"
	"slices"
	"strings"
)

// Merge copies into db the runs and rows of the database at path that it lacks,
// all or none, and returns the number of new rows. Of several outcomes of one
// point, the latest becomes current.
// If any IDs are given, only those runs are copied.
func (db *DB) Merge(path string, only ...string) (added int, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	if own, err := os.Stat(db.path); err == nil && os.SameFile(own, info) {
		return 0, nil
	}
	source, err := Open(path)
	if err != nil {
		return 0, err
	}
	defer source.Close()
	err = source.read(func(from *sql.DB) error {
		// One read transaction gives a consistent view of a source that is still growing.
		if _, err := from.Exec("BEGIN"); err != nil {
			return err
		}
		runs, numbers, err := readRuns(from)
		if err != nil || len(runs) == 0 {
			return err
		}
		return db.write(func() (err error) {
			added, err = db.absorb(from, runs, numbers, only)
			return err
		})
	})
	if err != nil {
		return 0, fmt.Errorf("merging %s: %w", path, err)
	}
	return added, nil
}

func (db *DB) absorb(from *sql.DB, runs []Run, numbers []int64, only []string) (added int, err error) {
	renumbered := map[int64]int64{}
	for i, run := range runs {
		if only != nil && !slices.Contains(only, run.ID) {
			continue
		}
		if renumbered[numbers[i]], err = db.storeRun(run); err != nil {
			return 0, err
		}
	}
	tables, err := allTables(from)
	if err != nil {
		return 0, err
	}
	for _, theirs := range tables {
		n, err := db.absorbTable(from, theirs, renumbered)
		if err != nil {
			return 0, err
		}
		added += n
	}
	return added, eachRow(from, "SELECT hash, data FROM csplua_bulk", nil, func(rows *sql.Rows) error {
		cells := make([]any, 2)
		if err := rows.Scan(pointersTo(cells)...); err != nil {
			return err
		}
		return db.exec("INSERT OR IGNORE INTO csplua_bulk VALUES (?, ?)", cells...)
	})
}

func (db *DB) absorbTable(from *sql.DB, theirs *table, renumbered map[int64]int64) (added int, err error) {
	ours, err := db.tableWith(theirs.name, theirs.columns)
	if err != nil {
		return 0, err
	}
	// A run only ever appends entries, so its last known one marks what is new.
	lastEntry := map[int64]int64{}
	if err := eachRow(db.writer, "SELECT run, max(entry) FROM "+ours.sqlName()+" GROUP BY run", nil, func(rows *sql.Rows) error {
		var run, entry int64
		err := rows.Scan(&run, &entry)
		lastEntry[run] = entry
		return err
	}); err != nil {
		return 0, err
	}
	var run, entry int64
	rest, cells := make([]any, strings.Count(bookkeeping, ",")-1), make([]any, len(theirs.columns))
	targets := slices.Concat([]any{&run, &entry}, pointersTo(rest), pointersTo(cells))
	err = eachRow(from, "SELECT "+bookkeeping+theirs.cells()+" FROM "+theirs.sqlName()+" ORDER BY rowid", nil, func(rows *sql.Rows) error {
		if err := rows.Scan(targets...); err != nil || renumbered[run] == 0 || entry <= lastEntry[renumbered[run]] {
			return err
		}
		placed := make([]any, len(ours.columns))
		for i, name := range theirs.columns {
			placed[slices.Index(ours.columns, name)] = cells[i]
		}
		added++
		return db.exec(ours.insert, slices.Concat([]any{renumbered[run], entry}, rest, placed)...)
	})
	if err != nil || added == 0 {
		return added, err
	}
	return added, db.settle(ours)
}
