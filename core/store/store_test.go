package store

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"csplua/core/value"
)

func open(t *testing.T, path string) *DB {
	t.Helper()
	db, err := Open(path)
	check(t, err)
	t.Cleanup(func() { db.Close() })
	return db
}

func fresh(t *testing.T) *DB { return open(t, filepath.Join(t.TempDir(), "a b?#%41 'ε'", "r?x=1.db")) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// answer encodes the rows of a query.
func answer(t *testing.T, db *DB, query string, args ...any) string {
	t.Helper()
	result, err := db.Query(t.Context(), query, args...)
	check(t, err)
	var rows []string
	for _, row := range result.Rows {
		for i := range row {
			row[i], err = db.Resolve(row[i])
			check(t, err)
		}
		rows = append(rows, string(value.Encode(row)))
	}
	return strings.Join(rows, "")
}

func expect(t *testing.T, db *DB, query, want string, args ...any) {
	t.Helper()
	if got := answer(t, db, query, args...); got != want {
		t.Errorf("%s\n got %.300s\nwant %.300s", query, got, want)
	}
}

func rows(pairs ...any) []value.Record { return []value.Record{value.Row(pairs...)} }

func TestValuesComeBackAsTheyWent(t *testing.T) {
	db := fresh(t)
	r := db.Record(Run{Seed: math.MaxUint64})
	for i, v := range []any{
		0.1, 5e-324, math.Copysign(0, -1), 1.0, math.NaN(), math.Inf(1), math.Inf(-1), true, false, "", "NaN", "007", "[1]",
		"a\x00b\xff'; DROP TABLE x; --", []float64{}, []float64{1, math.NaN()}, slices.Repeat([]float64{1, -1}, 5000), value.Row("a", []any{"b"}),
	} {
		check(t, r.Log(`select "α" x`, rows("i", i, `it's "ε"`, v)))
		expect(t, db, `SELECT "it's ""ε""" FROM "select ""α"" x" WHERE i = ?1 AND "it's ""ε""" = ?2`, string(value.Encode([]any{v})), float64(i), v)
	}
	if runs, err := db.Runs(); err != nil || runs[0].Seed != math.MaxUint64 || runs[0].Status != "running" {
		t.Errorf("%+v, %v", runs, err)
	}
}

func TestAggregates(t *testing.T) {
	db := fresh(t)
	r := db.Record(Run{})
	for _, x := range []any{1.0, 5.0, nil, 3.0, 3.0, 3.0} {
		check(t, r.Log("t", rows("x", x, "y", math.NaN(), "b", true)))
	}
	expect(t, db, "SELECT avg(x), median(x), round(stddev(x)*stddev(x), 9), round(stderr(x)*stderr(x), 9), avg(y), sum(b), max(x)/min(x)/2 FROM t", "[3,3,2,0.4,NaN,6,2.5]")
	expect(t, db, "SELECT stddev(x), avg(x) FROM t WHERE x > 9", "[null,null]")
	expect(t, db, "SELECT sum(x) OVER (ROWS 1 PRECEDING) FROM t", "[1][6][5][3][6][6]")
	if _, err := db.Query(t.Context(), `SELECT "typo" FROM t`); err == nil {
		t.Error("a misspelt column became a string")
	}
	if _, err := db.Query(t.Context(), "DELETE FROM csplua_runs"); !errors.Is(err, ErrReadOnly) {
		t.Errorf("a query wrote: %v", err)
	}
}

func TestNamesAreNeverMerged(t *testing.T) {
	db := fresh(t)
	r := db.Record(Run{})
	check(t, r.Log("t", rows("n", 1, "ε", 2, "Ε", 3)))
	for _, err := range []error{r.Log("T", rows("n", 1)), r.Log("t", rows("m", 1, "N", 1)), r.Log("csplua_runs", rows("n", 1)), r.Log("t", rows("_run", 1))} {
		if _, ok := errors.AsType[*NameError](err); !ok {
			t.Errorf("got %v", err)
		}
	}
	expect(t, db, "SELECT * FROM t", "[1,2,3]")
}

func TestForeignAndNewerFilesAreRefusedUntouched(t *testing.T) {
	for _, change := range []string{"PRAGMA user_version = 2", "PRAGMA application_id = 0", ""} {
		db := fresh(t)
		_, err := db.Change(t.Context(), change+"; SELECT 1")
		check(t, errors.Join(err, db.Close()))
		if change == "" {
			check(t, os.WriteFile(db.Path(), []byte("k,alpha\n"), 0o666))
		}
		before, _ := os.ReadFile(db.Path())
		_, err = Open(db.Path())
		if after, _ := os.ReadFile(db.Path()); err == nil || !bytes.Equal(before, after) {
			t.Errorf("%q: %v", change, err)
		}
	}
}

func TestReadingMakesNoFileAndClosingLeavesOne(t *testing.T) {
	db := fresh(t)
	expect(t, db, "SELECT count(*) FROM csplua_runs", "[0]")
	if db.Exists() {
		t.Fatal("a query made the file")
	}
	check(t, db.Record(Run{}).Log("t", rows("x", 1)))
	expect(t, db, "SELECT x FROM t", "[1]")
	check(t, db.Close())
	expect(t, db, "PRAGMA journal_mode", `["delete"]`)
	if files, _ := os.ReadDir(filepath.Dir(db.Path())); len(files) != 1 {
		t.Errorf("left %v", files)
	}
}

func TestFullDisk(t *testing.T) {
	db := fresh(t)
	r := db.Record(Run{})
	check(t, r.Log("t", rows("x", 1)))
	_, err := db.Change(t.Context(), "PRAGMA max_page_count = 20")
	check(t, err)
	if err := r.Log("t", rows("y", strings.Repeat("x", 1<<20))); err == nil || !strings.Contains(err.Error(), "disk is full") {
		t.Errorf("got %v", err)
	}
	check(t, r.Log("t", rows("x", 2)))
	expect(t, db, "SELECT * FROM t", "[1][2]")
}

func TestMergeSupersedeAndRemove(t *testing.T) {
	a, b := fresh(t), fresh(t)
	first, second := a.Record(Run{}), b.Record(Run{})
	long := slices.Repeat([]float64{7}, 500)
	check(t, first.Save("s", Point{Key: "1", Rows: rows("k", 1, "x", 10)}))
	check(t, second.Save("s", Point{Key: "1", Rows: rows("y", long, "k", 1)}))
	check(t, second.Save("s", Point{Key: "2", Rows: rows("k", 2), Error: "no"}))
	for _, want := range []int{2, 0} {
		if added, err := a.Merge(b.Path()); added != want || err != nil {
			t.Errorf("added %d, %v; want %d", added, err, want)
		}
	}
	expect(t, a, "SELECT k, x, y FROM s", string(value.Encode([]any{1.0, nil, long})))
	expect(t, a, "SELECT k, _current, _error FROM s__all", `[1,0,null][1,1,null][2,1,"no"]`)
	check(t, a.Remove(second.run.ID))
	expect(t, a, "SELECT k, x, (SELECT count(*) FROM csplua_bulk) FROM s", "[1,10,0]")
}
