package store

import (
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// table holds the rows of one name. Users' names appear only in its views; its
// own columns are numbered.
type table struct {
	number  int
	name    string
	columns []string
	insert  string // the statement for a row of all the columns
}

// The rows of one call of Log, or of one sweep point, are an entry: they share run and entry.
const bookkeeping = "run, entry, time, seconds, point, recipe, inputs, error, state, current"

// The states of a row. A failed point, or one without results, leaves a row with its parameters alone.
const (
	stateResult = iota
	stateEmpty
	stateFailed
)

// cellType declares the value columns. "BLOB" in it stops SQLite from converting values.
const cellType = "CSPLUA_BLOB"

// HistorySuffix ends the name of the view that also has the superseded and failed rows.
const HistorySuffix = "__all"

const maxColumns = 1000

var historyColumns = []string{"_run", "_time", "_seconds", "_point", "_current", "_error"}

// NameError is a name that cannot be stored. The database itself is sound.
type NameError struct{ message string }

func (e *NameError) Error() string { return e.message }

func badName(format string, args ...any) error { return &NameError{fmt.Sprintf(format, args...)} }

func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// fold lowers the letters that SQLite takes to be the same.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if r >= 'A' && r <= 'Z' {
			return r + 'a' - 'A'
		}
		return r
	}, name)
}

// checkNew vets a name that is about to join others.
func checkNew(kind, name string, others []string) error {
	if name == "" || len(name) > 1000 || strings.Contains(name, "\x00") || !utf8.ValidString(name) {
		return badName("the %s %.60q must be UTF-8 text of 1 to 1000 bytes", kind, name)
	}
	for _, other := range others {
		if fold(other) == fold(name) {
			return badName("the %s %q differs only in case from %q, which SQL cannot tell apart; rename one", kind, name, other)
		}
	}
	return nil
}

// CheckName reports whether rows can be stored under a name.
func (db *DB) CheckName(name string) error {
	return db.read(func(pool *sql.DB) error {
		names, err := column[string](pool, "SELECT name FROM csplua_names WHERE name != ?", name)
		if err != nil {
			return err
		}
		return checkViewName(name, names)
	})
}

func checkViewName(name string, others []string) error {
	if folded := fold(name); strings.HasPrefix(folded, "csplua_") || strings.HasPrefix(folded, "sqlite_") || strings.HasSuffix(folded, HistorySuffix) {
		return badName("the name %q is reserved: it must not start with csplua_ or sqlite_, nor end with %s", name, HistorySuffix)
	}
	return checkNew("name", name, others)
}

// column returns the only column of a query.
func column[T any](pool *sql.DB, query string, args ...any) (values []T, err error) {
	err = eachRow(pool, query, args, func(rows *sql.Rows) error {
		var v T
		err := rows.Scan(&v)
		values = append(values, v)
		return err
	})
	return values, err
}

func eachRow(pool *sql.DB, query string, args []any, visit func(*sql.Rows) error) error {
	rows, err := pool.Query(query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := visit(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// findTable returns nil if nothing was stored under the name.
func findTable(pool *sql.DB, name string) (*table, error) {
	numbers, err := column[int](pool, "SELECT number FROM csplua_names WHERE name = ?", name)
	if len(numbers) == 0 {
		return nil, err
	}
	t := &table{number: numbers[0], name: name}
	t.columns, err = column[string](pool, "SELECT name FROM csplua_columns WHERE owner = ? ORDER BY number", t.number)
	return t, err
}

func allTables(pool *sql.DB) (tables []*table, err error) {
	names, err := column[string](pool, "SELECT name FROM csplua_names ORDER BY number")
	for _, name := range names {
		t, err := findTable(pool, name)
		if err != nil {
			return nil, err
		}
		tables = append(tables, t)
	}
	return tables, err
}

func (t *table) sqlName() string { return fmt.Sprint("csplua_rows_", t.number) }

// cells lists the value columns, each after a comma.
func (t *table) cells() (list string) {
	for i := range t.columns {
		list += fmt.Sprint(", c", i)
	}
	return list
}

// tableWith returns the table of a name, made or widened to hold the columns. It runs in a transaction.
func (db *DB) tableWith(name string, columns []string) (t *table, err error) {
	missing := func(name string) bool { return !slices.Contains(t.columns, name) }
	if t = db.tables[name]; t != nil && !slices.ContainsFunc(columns, missing) {
		return t, nil
	}
	// Another process may have added the same columns.
	if t, err = findTable(db.writer, name); t == nil && err == nil {
		t, err = db.createTable(name)
	}
	if err != nil {
		return nil, err
	}
	before := len(t.columns)
	for _, name := range columns {
		if missing(name) {
			if err := db.addColumn(t, name); err != nil {
				return nil, err
			}
		}
	}
	if len(t.columns) > before {
		err = db.createViews(t)
	}
	t.insert = fmt.Sprintf("INSERT INTO %s (%s%s) VALUES (?%s)", t.sqlName(), bookkeeping, t.cells(),
		strings.Repeat(",?", strings.Count(bookkeeping, ",")+len(t.columns)))
	db.tables[name] = t
	return t, err
}

func (db *DB) createTable(name string) (*table, error) {
	names, err := column[string](db.writer, "SELECT name FROM csplua_names")
	if err == nil {
		err = checkViewName(name, names)
	}
	if err != nil {
		return nil, err
	}
	t := &table{name: name}
	if err := db.writer.QueryRow("INSERT INTO csplua_names (name) VALUES (?) RETURNING number", name).Scan(&t.number); err != nil {
		return nil, err
	}
	_, err = db.writer.Exec(fmt.Sprintf(`CREATE TABLE %s (run INTEGER NOT NULL, entry INTEGER NOT NULL, time REAL, seconds REAL,
		point TEXT, recipe TEXT, inputs TEXT, error TEXT, state INTEGER NOT NULL, current INTEGER NOT NULL);
		CREATE INDEX %[1]s_points ON %[1]s (point) WHERE point IS NOT NULL`, t.sqlName()))
	return t, err
}

func (db *DB) addColumn(t *table, name string) error {
	if slices.Contains(historyColumns, fold(name)) {
		return badName("the column name %q is reserved", name)
	}
	if len(t.columns) == maxColumns {
		return badName("%q has reached the limit of %d columns; store a list instead", t.name, maxColumns)
	}
	if err := checkNew("column", name, t.columns); err != nil {
		return err
	}
	if _, err := db.writer.Exec(fmt.Sprintf("ALTER TABLE %s ADD COLUMN c%d %s", t.sqlName(), len(t.columns), cellType)); err != nil {
		return err
	}
	t.columns = append(t.columns, name)
	return db.exec("INSERT INTO csplua_columns VALUES (?, ?, ?)", t.number, len(t.columns)-1, name)
}

func (db *DB) createViews(t *table) error {
	aliases := make([]string, len(t.columns))
	for i, name := range t.columns {
		aliases[i] = fmt.Sprintf("c%d AS %s", i, quote(name))
	}
	_, err := db.writer.Exec(fmt.Sprintf(`DROP VIEW IF EXISTS %s; DROP VIEW IF EXISTS %s;
		CREATE VIEW %[1]s AS SELECT %[3]s FROM %[4]s WHERE current AND state = %[5]d;
		CREATE VIEW %[2]s AS SELECT %[3]s, (SELECT id FROM csplua_runs WHERE number = run) AS _run,
		  strftime('%%Y-%%m-%%dT%%H:%%M:%%fZ', time, 'unixepoch') AS _time, seconds AS _seconds, point AS _point, current AS _current, error AS _error FROM %[4]s`,
		quote(t.name), quote(t.name+HistorySuffix), strings.Join(aliases, ", "), t.sqlName(), stateResult))
	return err
}

// settle makes the latest entry of each point the current one, after entries came or went.
func (db *DB) settle(t *table) error {
	_, err := db.writer.Exec(fmt.Sprintf(`UPDATE %s AS own SET current = NOT current WHERE point IS NOT NULL AND current !=
		((run, entry) = (SELECT run, entry FROM %[1]s WHERE point = own.point ORDER BY time DESC, rowid DESC LIMIT 1))`, t.sqlName()))
	return err
}

// View describes what is stored under one name.
type View struct {
	Name    string
	Columns []string
	Rows    int
}

// Views lists the names, oldest first.
func (db *DB) Views() (views []View, err error) {
	err = db.read(func(pool *sql.DB) error {
		tables, err := allTables(pool)
		for _, t := range tables {
			view := View{Name: t.name, Columns: t.columns}
			if err := pool.QueryRow("SELECT count(*) FROM "+t.sqlName()+" WHERE current AND state = ?", stateResult).Scan(&view.Rows); err != nil {
				return err
			}
			views = append(views, view)
		}
		return err
	})
	return views, err
}
