package store

import (
	"database/sql"
	"fmt"
	"slices"
	"time"

	"csplua/core/value"
)

// Point is the outcome of one point of a sweep.
type Point struct {
	Key    string // identifies the point within its name
	Recipe string // a digest of all that produced the outcome, besides the parameters
	Inputs string // the files and queries that it read, with their digests
	Error  string // empty unless it failed
	// Rows hold parameters and results. A failed or empty point has one row, of its parameters.
	Rows    []value.Record
	Empty   bool
	Seconds float64   // that it took; Points leaves it 0
	Time    time.Time // when it was stored; Save ignores it
}

// Log stores rows under a name, all or none.
func (r *Recorder) Log(name string, rows []value.Record) error {
	return r.Save(name, Point{Rows: rows})
}

// Save stores a point, which supersedes earlier outcomes with the same key.
func (r *Recorder) Save(name string, p Point) error {
	var columns []string
	for _, row := range p.Rows {
		for _, field := range row {
			if !slices.Contains(columns, field.Name) {
				columns = append(columns, field.Name)
			}
		}
	}
	state := stateResult
	if p.Error != "" {
		state = stateFailed
	} else if p.Empty {
		state = stateEmpty
	}
	return r.write(func(run int64) error {
		db := r.db
		t, err := db.tableWith(name, columns)
		if err != nil {
			return err
		}
		if p.Key != "" {
			if err := db.exec("UPDATE "+t.sqlName()+" SET current = 0 WHERE point = ? AND current", p.Key); err != nil {
				return err
			}
		}
		r.entries++
		now := float64(time.Now().UnixMicro()) / 1e6
		var seconds any
		if p.Key != "" {
			seconds = p.Seconds
		}
		head := []any{run, r.entries, now, seconds, orNull(p.Key), orNull(p.Recipe), orNull(p.Inputs), orNull(p.Error), state, 1}
		for _, row := range p.Rows {
			cells := make([]any, len(t.columns))
			for _, field := range row {
				if cells[slices.Index(t.columns, field.Name)], err = db.storeCell(field.Value); err != nil {
					return err
				}
			}
			if err := db.exec(t.insert, slices.Concat(head, cells)...); err != nil {
				return err
			}
		}
		return nil
	})
}

func orNull(text string) any {
	if text == "" {
		return nil
	}
	return text
}

// Points returns, by key, the current outcomes under a name that a recipe produced.
// Large values are left as Bulk.
func (db *DB) Points(name, recipe string) (map[string]*Point, error) {
	points := map[string]*Point{}
	return points, db.read(func(pool *sql.DB) error {
		t, err := findTable(pool, name)
		if t == nil || err != nil {
			return err
		}
		var key string
		var inputs, failure sql.NullString
		var state int
		var seconds float64
		cells := make([]any, len(t.columns))
		targets := append([]any{&key, &inputs, &failure, &state, &seconds}, pointersTo(cells)...)
		query := fmt.Sprintf("SELECT point, inputs, error, state, time%s FROM %s WHERE current AND recipe = ? ORDER BY rowid", t.cells(), t.sqlName())
		return eachRow(pool, query, []any{recipe}, func(rows *sql.Rows) error {
			if err := rows.Scan(targets...); err != nil {
				return err
			}
			if points[key] == nil {
				points[key] = &Point{Key: key, Recipe: recipe, Inputs: inputs.String, Error: failure.String, Empty: state == stateEmpty, Time: time.UnixMicro(int64(seconds * 1e6))}
			}
			row := make(value.Record, 0, len(cells))
			for i, cell := range cells {
				if cell != nil {
					row = append(row, value.Field{Name: t.columns[i], Value: fromCell(cell, true)})
				}
			}
			points[key].Rows = append(points[key].Rows, row)
			return nil
		})
	})
}

// LongestPoint is the most seconds that a point of a name has taken, or 0 if none has finished.
func (db *DB) LongestPoint(name string) (seconds float64, err error) {
	err = db.read(func(pool *sql.DB) error {
		t, err := findTable(pool, name)
		if t == nil || err != nil {
			return err
		}
		return pool.QueryRow("SELECT coalesce(max(seconds), 0) FROM "+t.sqlName()+" WHERE state != ?", stateFailed).Scan(&seconds)
	})
	return seconds, err
}

func pointersTo(cells []any) []any {
	pointers := make([]any, len(cells))
	for i := range cells {
		pointers[i] = &cells[i]
	}
	return pointers
}
