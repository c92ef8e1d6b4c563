package store

import (
	"bytes"
	"compress/zlib"
	"crypto/sha256"
	"database/sql"
	"fmt"
	"io"
	"math"

	"csplua/core/value"
)

// A cell's storage class tells its type: REAL is a number, INTEGER a boolean,
// TEXT a string. A BLOB is an encoded list, record or NaN, or a Bulk.

// inlineLimit is the size of the largest encoded value that stays in its row.
const inlineLimit = 256

// Bulk stands in a row for a large value, which is kept compressed in a table of its own.
type Bulk string

const bulkPrefix = "<bulk "

// toCell converts a value, and returns the data that a Bulk stands for.
func toCell(v any) (cell any, bulk []byte) {
	switch v := v.(type) {
	case nil, bool, string:
		return v, nil
	case float64:
		if !math.IsNaN(v) {
			return v, nil
		}
	}
	encoded := value.Encode(v)
	if len(encoded) <= inlineLimit {
		return encoded, nil
	}
	digest := sha256.Sum256(encoded)
	return fmt.Appendf(nil, "%s%x>", bulkPrefix, digest[:12]), encoded
}

func (db *DB) storeCell(v any) (any, error) {
	cell, bulk := toCell(v)
	if bulk == nil {
		return cell, nil
	}
	var packed bytes.Buffer
	writer := zlib.NewWriter(&packed)
	_, _ = writer.Write(bulk) // a buffer takes everything
	_ = writer.Close()
	return cell, db.exec("INSERT OR IGNORE INTO csplua_bulk VALUES (?, ?)", string(cell.([]byte)), packed.Bytes())
}

// fromCell converts what SQLite returned. ours says that it came straight from a value column.
func fromCell(cell any, ours bool) any {
	switch cell := cell.(type) {
	case int64:
		switch {
		case ours && (cell == 0 || cell == 1):
			return cell == 1
		case cell > 1<<53 || cell < -1<<53:
			return fmt.Sprint(cell) // a float64 would round it
		}
		return float64(cell)
	case []byte:
		if bytes.HasPrefix(cell, []byte(bulkPrefix)) {
			return Bulk(cell)
		}
		if v, err := value.Decode(cell); err == nil {
			return v
		}
		return string(cell)
	case nil, float64, string:
		return cell
	}
	return fmt.Sprint(cell)
}

// Resolve returns the value that a Bulk stands for, and any other value as it is.
func (db *DB) Resolve(v any) (any, error) {
	bulk, ok := v.(Bulk)
	if !ok {
		return v, nil
	}
	var packed []byte
	err := db.read(func(pool *sql.DB) error {
		return pool.QueryRow("SELECT data FROM csplua_bulk WHERE hash = ?", string(bulk)).Scan(&packed)
	})
	var reader io.Reader
	if err == nil {
		reader, err = zlib.NewReader(bytes.NewReader(packed))
	}
	if err == nil {
		packed, err = io.ReadAll(reader)
	}
	if err != nil {
		return nil, fmt.Errorf("database %s: cannot read %s: %w", db.path, bulk, err)
	}
	return value.Decode(packed)
}
