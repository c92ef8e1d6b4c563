package store

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"os"
	"strconv"
	"sync"
	"time"

	"github.com/google/uuid"

	"csplua/internal/system"
)

// Run is one execution of csplua that stored something.
type Run struct {
	ID                string
	Script, Source    string
	Arguments         []string
	Seed              uint64
	Version, Revision string
	Host, Directory   string
	PID               int
	Started, Finished string
	// Status is "ok", "failed" or "interrupted". A run that has not said how it
	// ended is "running" or "killed" on its own host, and "unfinished" elsewhere.
	Status string
	Error  string
}

const (
	runColumns = "id, script, source, arguments, seed, version, revision, host, pid, directory, started, finished, status, error"
	unfinished = "unfinished"
)

func timestamp() string { return time.Now().UTC().Format("2006-01-02T15:04:05.000Z") }

// Recorder stores the rows of one run. The run itself is stored with its first row.
type Recorder struct {
	db      *DB
	mutex   sync.Mutex
	run     Run
	number  int64 // the run's row, once stored
	stale   bool  // the stored run lacks a change
	entries int
}

// Record starts a run, of which the caller gives the script, arguments, seed and version.
func (db *DB) Record(run Run) *Recorder {
	run.ID, run.PID, run.Started, run.Status = uuid.NewString(), os.Getpid(), timestamp(), unfinished
	run.Host, _ = os.Hostname() // provenance may be incomplete
	run.Directory, _ = os.Getwd()
	return &Recorder{db: db, run: run}
}

// ID identifies the run.
func (r *Recorder) ID() string { return r.run.ID }

// AppendSource adds to the run's text, as the REPL does with each entry.
func (r *Recorder) AppendSource(text string) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.run.Source += text
	r.stale = true
}

func (r *Recorder) write(work func(run int64) error) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	number := r.number
	err := r.db.write(func() (err error) {
		if number == 0 || r.stale {
			if number, err = r.db.storeRun(r.run); err != nil {
				return err
			}
		}
		return work(number)
	})
	if err == nil {
		r.number, r.stale = number, false
	}
	return err
}

// Finish stores how the run ended, if it stored anything.
func (r *Recorder) Finish(status, message string) error {
	if r.number == 0 {
		return nil
	}
	r.run.Status, r.run.Error, r.run.Finished, r.stale = status, message, timestamp(), true
	return r.write(func(int64) error { return nil })
}

// storeRun inserts a run, or updates it if it has not finished, and returns its number.
func (db *DB) storeRun(run Run) (number int64, err error) {
	arguments, _ := json.Marshal(append([]string{}, run.Arguments...)) // strings always encode
	err = db.exec(`INSERT INTO csplua_runs (`+runColumns+`) VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?) ON CONFLICT (id) DO UPDATE
		SET source = excluded.source, finished = excluded.finished, status = excluded.status, error = excluded.error WHERE finished IS NULL`,
		run.ID, run.Script, run.Source, string(arguments), strconv.FormatUint(run.Seed, 10), run.Version, run.Revision,
		run.Host, run.PID, run.Directory, run.Started, orNull(run.Finished), run.Status, orNull(run.Error))
	if err == nil {
		err = db.writer.QueryRow("SELECT number FROM csplua_runs WHERE id = ?", run.ID).Scan(&number)
	}
	return number, err
}

// readRuns returns the runs as stored, oldest first, with their numbers in this file.
func readRuns(pool *sql.DB) (runs []Run, numbers []int64, err error) {
	err = eachRow(pool, "SELECT number, "+runColumns+" FROM csplua_runs ORDER BY started, number", nil, func(rows *sql.Rows) error {
		var run Run
		var number int64
		var arguments string
		var finished, failure sql.NullString
		if err := rows.Scan(&number, &run.ID, &run.Script, &run.Source, &arguments, &run.Seed, &run.Version, &run.Revision,
			&run.Host, &run.PID, &run.Directory, &run.Started, &finished, &run.Status, &failure); err != nil {
			return err
		}
		run.Finished, run.Error = finished.String, failure.String
		err := json.Unmarshal([]byte(arguments), &run.Arguments)
		runs, numbers = append(runs, run), append(numbers, number)
		return err
	})
	return runs, numbers, err
}

// Runs lists the runs, oldest first.
func (db *DB) Runs() (runs []Run, err error) {
	err = db.read(func(pool *sql.DB) (err error) {
		runs, _, err = readRuns(pool)
		return err
	})
	host, _ := os.Hostname()
	for i, run := range runs {
		if run.Status == unfinished && run.Host == host {
			if runs[i].Status = "killed"; system.Alive(run.PID) {
				runs[i].Status = "running"
			}
		}
	}
	return runs, err
}

// RowCounts returns, by run ID, how many rows each run stored under each name.
func (db *DB) RowCounts() (map[string][]View, error) {
	counts := map[string][]View{}
	return counts, db.read(func(pool *sql.DB) error {
		tables, err := allTables(pool)
		for _, t := range tables {
			query := fmt.Sprintf("SELECT id, n FROM csplua_runs JOIN (SELECT run, count(*) AS n FROM %s GROUP BY run) ON run = number", t.sqlName())
			if err := eachRow(pool, query, nil, func(rows *sql.Rows) error {
				var id string
				view := View{Name: t.name, Columns: t.columns}
				err := rows.Scan(&id, &view.Rows)
				counts[id] = append(counts[id], view)
				return err
			}); err != nil {
				return err
			}
		}
		return err
	})
}

// Remove deletes a run and its rows. Results that it had superseded become current again.
func (db *DB) Remove(id string) error {
	return db.write(func() error {
		tables, err := allTables(db.writer)
		if err != nil {
			return err
		}
		if _, err := db.writer.Exec("DROP TABLE IF EXISTS temp.used; CREATE TEMP TABLE used (hash TEXT)"); err != nil {
			return err
		}
		for _, t := range tables {
			if err := db.exec("DELETE FROM "+t.sqlName()+" WHERE run = (SELECT number FROM csplua_runs WHERE id = ?)", id); err != nil {
				return err
			}
			for i := range t.columns {
				if _, err := db.writer.Exec(fmt.Sprintf("INSERT INTO temp.used SELECT CAST(c%d AS TEXT) FROM %s WHERE typeof(c%[1]d) = 'blob'", i, t.sqlName())); err != nil {
					return err
				}
			}
			if err := db.settle(t); err != nil {
				return err
			}
		}
		if _, err := db.writer.Exec("DELETE FROM csplua_bulk WHERE hash NOT IN (SELECT hash FROM temp.used)"); err != nil {
			return err
		}
		return db.exec("DELETE FROM csplua_runs WHERE id = ?", id)
	})
}
