// Package store keeps runs and their rows in one SQLite file. Each name is a
// view with a column for each value. docs/database.md describes the format.
package store

import (
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"csplua/internal/system"
)

const (
	formatVersion = 1
	applicationID = 0x4353504c // "CSPL"
)

const schema = `
CREATE TABLE csplua_runs (
  number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, script TEXT, source TEXT, arguments TEXT, seed TEXT,
  version TEXT, revision TEXT, host TEXT, pid INTEGER, directory TEXT, started TEXT, finished TEXT, status TEXT, error TEXT);
CREATE TABLE csplua_names (number INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
CREATE TABLE csplua_columns (owner INTEGER, number INTEGER, name TEXT NOT NULL, PRIMARY KEY (owner, number));
CREATE TABLE csplua_bulk (hash TEXT PRIMARY KEY, data BLOB NOT NULL);`

// DB is a results database. The file is made at the first write. It is safe
// for use by several goroutines, and by several processes of one host.
type DB struct {
	path string
	// Shared keeps the rollback journal even on a local disk, for a file that other hosts will read.
	Shared bool

	mutex      sync.Mutex
	reader     *sql.DB
	readsFile  bool // the reader is on the file, not on an empty stand-in
	writer     *sql.DB
	statements map[string]*sql.Stmt
	tables     map[string]*table
	synced     time.Time
}

// Open checks that path is free or holds a csplua database of a known format, without changing it.
func Open(path string) (*DB, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	db := &DB{path: absolute, statements: map[string]*sql.Stmt{}, tables: map[string]*table{}}
	file, err := os.Open(absolute)
	if errors.Is(err, os.ErrNotExist) {
		return db, nil
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	var header [100]byte
	switch n, err := io.ReadFull(file, header[:]); {
	case n == 0 && err == io.EOF:
		return db, nil
	case n == 0:
		return nil, err
	case !strings.HasPrefix(string(header[:n]), "SQLite format 3\x00"):
		return nil, db.checkFormat(0, 0)
	}
	return db, db.checkFormat(int(binary.BigEndian.Uint32(header[68:])), int(binary.BigEndian.Uint32(header[60:])))
}

func (db *DB) checkFormat(application, version int) error {
	switch {
	case application != applicationID:
		return fmt.Errorf("%s is not a csplua database; name another file with --db", db.path)
	case version > formatVersion:
		return fmt.Errorf("%s has format %d, which is newer than this csplua reads (%d); upgrade csplua", db.path, version, formatVersion)
	}
	return nil
}

// Path is the absolute path of the file.
func (db *DB) Path() string { return db.path }

// Exists reports whether anything has been stored.
func (db *DB) Exists() bool {
	info, err := os.Stat(db.path)
	return err == nil && info.Size() > 0
}

// connect makes a pool of one connection, so that transactions and pragmas stay on it.
func (db *DB) connect(mode string) (*sql.DB, error) {
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(db.path), "/")}
	pool, err := sql.Open("sqlite", address.String()+"?_dqs=0&_pragma=busy_timeout(600000)&mode="+mode)
	if err == nil {
		pool.SetMaxOpenConns(1)
	}
	return pool, err
}

// initialised reports whether the schema is there, and refuses a foreign or newer one.
func (db *DB) initialised(pool *sql.DB) (bool, error) {
	var application, version, objects int
	err := pool.QueryRow(`SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&application, &version, &objects)
	if err != nil || objects == 0 {
		return false, err
	}
	return true, db.checkFormat(application, version)
}

// openReader returns a connection that cannot write to the file. The caller holds the mutex.
func (db *DB) openReader() (*sql.DB, error) {
	if !db.readsFile && db.Exists() {
		// Only a writable connection can undo the half-written transaction of a killed process.
		if _, err := os.Stat(db.path + "-journal"); err == nil && db.writer == nil {
			if pool, err := db.connect("rw"); err == nil {
				_, _ = db.initialised(pool) // the reader reports what is wrong
				pool.Close()
			}
		}
		pool, err := db.connect("ro")
		if err != nil {
			return nil, err
		}
		if db.readsFile, err = db.initialised(pool); err != nil {
			db.readsFile = false
			return nil, errors.Join(err, pool.Close())
		}
		if db.readsFile {
			pool, db.reader = db.reader, pool
		}
		if pool != nil {
			pool.Close()
		}
	}
	if db.reader != nil {
		return db.reader, nil
	}
	pool, err := db.connect("memory")
	if err != nil {
		return nil, err
	}
	db.reader = pool
	_, err = pool.Exec(schema + "PRAGMA query_only = 1")
	return pool, err
}

func (db *DB) openWriter() (err error) {
	if db.writer != nil {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(db.path), 0o777); err != nil {
		return err
	}
	if db.writer, err = db.connect("rwc"); err != nil {
		return err
	}
	err = db.transact(func() error {
		ready, err := db.initialised(db.writer)
		if !ready && err == nil {
			_, err = db.writer.Exec(fmt.Sprintf("%s PRAGMA application_id = %d; PRAGMA user_version = %d", schema, applicationID, formatVersion))
		}
		return err
	})
	if err != nil {
		return errors.Join(err, db.closeWriter())
	}
	return db.chooseJournal()
}

// chooseJournal turns to write-ahead logging where it is safe. That needs memory
// shared by all users of the file, which a network file system does not give.
func (db *DB) chooseJournal() error {
	folder := filepath.Dir(db.path)
	if target, err := filepath.EvalSymlinks(db.path); err == nil {
		folder = filepath.Dir(target)
	}
	if db.Shared || os.Getenv("CSPLUA_JOURNAL") == "delete" || !system.LocalDisk(folder) {
		_, _ = db.writer.Exec("PRAGMA journal_mode = DELETE") // refused while another process logs ahead
		return nil
	}
	// SQLite does not wait for the lock that this change needs.
	for range 500 {
		if _, err := db.writer.Exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL"); code(err) != sqlite3.SQLITE_BUSY {
			return err
		}
		time.Sleep(10 * time.Millisecond)
	}
	return nil
}

// exec runs a statement on the writer, and keeps it prepared.
func (db *DB) exec(query string, args ...any) (err error) {
	statement := db.statements[query]
	if statement == nil {
		if statement, err = db.writer.Prepare(query); err != nil {
			return err
		}
		db.statements[query] = statement
	}
	_, err = statement.Exec(args...)
	return err
}

func (db *DB) transact(work func() error) error {
	if err := db.exec("BEGIN IMMEDIATE"); err != nil {
		return err
	}
	err := work()
	if err == nil {
		err = db.exec("COMMIT")
	}
	if err != nil {
		_ = db.exec("ROLLBACK") // SQLite may have rolled back already
		clear(db.tables)
	}
	return err
}

// write runs work in one transaction. Once it returns, no crash of the process loses the change.
func (db *DB) write(work func() error) error {
	db.mutex.Lock()
	defer db.mutex.Unlock()
	err := db.openWriter()
	if err == nil {
		err = db.transact(work)
	}
	// A checkpoint forces the log to disk. Slow results are worth one each; a flood of quick ones is not.
	if err == nil && time.Since(db.synced) > time.Second {
		_, _ = db.writer.Exec("PRAGMA wal_checkpoint(PASSIVE)") // the change is committed either way
		db.synced = time.Now()
	}
	return db.explain(err)
}

// read runs work on the read-only connection.
func (db *DB) read(work func(*sql.DB) error) error {
	db.mutex.Lock()
	pool, err := db.openReader()
	db.mutex.Unlock()
	if err == nil {
		err = work(pool)
	}
	return db.explain(err)
}

func (db *DB) closeWriter() error {
	pool := db.writer
	db.writer = nil
	clear(db.statements)
	return pool.Close()
}

// Close releases the file. The last writer leaves it as one plain file that can be copied anywhere.
func (db *DB) Close() (err error) {
	db.mutex.Lock()
	defer db.mutex.Unlock()
	if db.reader != nil {
		err = db.reader.Close()
		db.reader, db.readsFile = nil, false
	}
	if db.writer != nil {
		_, _ = db.writer.Exec("PRAGMA busy_timeout = 0; PRAGMA journal_mode = DELETE") // refused unless this is the last user
		err = errors.Join(err, db.closeWriter())
	}
	return err
}

// Snapshot writes a consistent copy to a new file, if there is anything to copy.
func (db *DB) Snapshot(ctx context.Context, path string) error {
	return db.read(func(pool *sql.DB) (err error) {
		if db.readsFile {
			_, err = pool.ExecContext(ctx, "VACUUM INTO ?", path)
		}
		return err
	})
}

func code(err error) int {
	if e, ok := errors.AsType[*sqlite.Error](err); ok {
		return e.Code() & 0xff
	}
	return 0
}

// explain names the file and the likely cause of an error of SQLite.
func (db *DB) explain(err error) error {
	cause, known := map[int]string{
		sqlite3.SQLITE_FULL:     "the disk is full",
		sqlite3.SQLITE_IOERR:    "the disk failed, is full, or a quota is reached",
		sqlite3.SQLITE_READONLY: "it is read-only",
		sqlite3.SQLITE_CANTOPEN: "the file or its folder is read-only, or cannot be opened",
		sqlite3.SQLITE_BUSY:     "another process holds it locked",
		sqlite3.SQLITE_CORRUPT:  "the file is damaged",
		sqlite3.SQLITE_NOTADB:   "the file is damaged",
	}[code(err)]
	if known {
		return fmt.Errorf("database %s: %s: %w", db.path, cause, err)
	}
	return err
}
