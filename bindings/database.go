package bindings

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"csplua/core/store"
	"csplua/core/value"
	"csplua/internal/tabular"
)

func databaseFunctions() []*function {
	return []*function{{
		name:    "csp.log",
		summary: "Stores a row, or a list of rows, under a name, which becomes a SQL view. When it returns, the rows survive a crash.",
		args: []param{
			text("name", "the view").must(),
			table("row", "table|table[]", "named numbers, strings, booleans and tables of those").must(),
		},
		returns: "nil", run: logRows,
		example: `csp.log("bounds", {k = 5, alpha_ks = csp.model.bounds{k = 5}.alpha_ks})`,
	}, {
		name:    "csp.sql",
		summary: "Runs a read-only query and returns its rows. NULL is nil.",
		args:    []param{text("query", "SQL, with ? for each value").must(), raw("...", "any", "the values to bind")},
		returns: "table[]",
		run: func(c *call) (any, error) {
			request := []any{c.text("query")}
			for _, arg := range c.rest {
				v, err := plainData.value(arg, 0)
				if err != nil {
					return nil, err
				}
				request = append(request, v)
			}
			return c.query(request)
		},
		example: `csp.print(csp.sql("select ? * 2 as twice", 21))`,
	}}
}

func logRows(c *call) (any, error) {
	rows, err := plainData.rows(c.raw("row"))
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	if slices.ContainsFunc(rows, func(row value.Record) bool { return len(row) == 0 }) {
		return nil, errors.New("a row is empty")
	}
	return nil, c.recorderFor(c.ctx).Log(c.text("name"), rows)
}

// recorderFor is where a task's rows go.
func (s *Session) recorderFor(ctx context.Context) *store.Recorder {
	if share := s.config.Share; share != nil && share.Output != nil && taskOf(ctx).isPoint() {
		return share.Output
	}
	return s.recorder
}

// query runs a request: the SQL followed by the values to bind.
func (c *call) query(request []any) ([]value.Record, error) {
	c.noteInput(c.ctx, "sql", string(value.Encode(request)))
	answer, err := c.config.DB.Query(c.ctx, request[0].(string), request[1:]...)
	if err != nil {
		return nil, err
	}
	for i, name := range answer.Columns {
		if slices.Index(answer.Columns, name) < i {
			return nil, fmt.Errorf("two columns are called %q; rename one with AS", name)
		}
	}
	rows := tabular.Table(answer).Records()
	return rows, resolve(c.config.DB, rows)
}
