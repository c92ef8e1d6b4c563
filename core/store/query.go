package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"regexp"
	"strings"

	sqlite3 "modernc.org/sqlite/lib"
)

// Result is the answer to a query. Large values are left as Bulk.
type Result struct {
	Columns []string
	Rows    [][]any
}

// ErrReadOnly is returned by Query for a statement that would change the database.
var ErrReadOnly = errors.New("queries are read-only; use `csplua sql --write` to change the database")

// Query runs a read-only statement with values bound to its placeholders.
func (db *DB) Query(ctx context.Context, query string, args ...any) (result Result, err error) {
	err = db.read(func(pool *sql.DB) (err error) {
		result, err = run(ctx, pool, query, args)
		if code(err) == sqlite3.SQLITE_READONLY && strings.HasSuffix(err.Error(), "(8)") {
			return ErrReadOnly
		}
		return err
	})
	return result, db.explainQuery(err)
}

// Change runs a statement that may write.
func (db *DB) Change(ctx context.Context, query string, args ...any) (result Result, err error) {
	db.mutex.Lock()
	if err = db.openWriter(); err == nil {
		result, err = run(ctx, db.writer, query, args)
	}
	db.mutex.Unlock()
	return result, db.explainQuery(db.explain(err))
}

func run(ctx context.Context, pool *sql.DB, query string, args []any) (result Result, err error) {
	cells := make([]any, len(args))
	for i, arg := range args {
		cells[i], _ = toCell(arg)
	}
	rows, err := pool.QueryContext(ctx, query, cells...)
	if err != nil {
		return result, err
	}
	defer rows.Close()
	types, err := rows.ColumnTypes()
	if err != nil {
		return result, err
	}
	for _, t := range types {
		result.Columns = append(result.Columns, t.Name())
	}
	for rows.Next() {
		row := make([]any, len(types))
		if err := rows.Scan(pointersTo(row)...); err != nil {
			return result, err
		}
		for i, cell := range row {
			row[i] = fromCell(cell, types[i].DatabaseTypeName() == cellType)
		}
		result.Rows = append(result.Rows, row)
	}
	return result, rows.Err()
}

var driverNoise = regexp.MustCompile(`^SQL logic error: | \(1\)$`)

func (db *DB) explainQuery(err error) error {
	if code(err) != sqlite3.SQLITE_ERROR {
		return err
	}
	message := driverNoise.ReplaceAllString(err.Error(), "")
	if strings.HasPrefix(message, "no such") {
		if !db.Exists() {
			return fmt.Errorf("%s (nothing has been stored in %s yet)", message, db.path)
		}
		message += " (`csplua sql` lists the views and their columns)"
	}
	return errors.New(message)
}
