package bindings

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/tabular"
	"csplua/internal/textio"
)

const maxTableFile = 256 << 20

// nativeFunctions serve the stdlib functions of the same names, which declare
// and check the arguments. They share their formats with `csplua sql`.
func nativeFunctions() []*function {
	rows, columns := table("rows", "table[]", ""), listOf[string](text("columns", ""))
	return []*function{
		{name: "csp.print", args: []param{rows, columns, integer("digits", 1, 17, "")}, run: func(c *call) (any, error) {
			records, err := converter{c.label}.rows(c.raw("rows"))
			return tabular.FromRecords(records, get[[]string](c, "columns")).Aligned(c.integer("digits")), err
		}},
		{name: "csp.read_table", version: 1, args: []param{text("path", ""), table("options", "", "")}, run: readTable},
		{name: "csp.write_table", args: []param{text("path", ""), rows, columns, text("format", "")}, run: func(c *call) (any, error) {
			records, err := plainData.rows(c.raw("rows"))
			if err != nil {
				return nil, err
			}
			path, format := c.text("path"), c.text("format")
			if format == "" {
				format = map[string]string{".tsv": "tsv", ".dat": "gnuplot", ".txt": "gnuplot", ".json": "json"}[strings.ToLower(filepath.Ext(path))]
			}
			if format == "" {
				format = "csv"
			}
			t := tabular.FromRecords(records, get[[]string](c, "columns"))
			return nil, textio.WriteFile(path, func(w io.Writer) error { return t.Write(w, format) })
		}},
	}
}

func readTable(c *call) (any, error) {
	path, given := c.text("path"), c.raw("options").(*lua.LTable)
	option := func(name string) string { return lua.LVAsString(given.RawGetString(name)) }
	options := tabular.Options{Separator: option("separator"), Decimal: option("decimal"), Windows: option("encoding") == "cp1252"}
	options.Warn = func(line int, message string) { c.warnOnce(fmt.Sprintf("%s:%d: %s", path, line, message)) }
	if header, ok := given.RawGetString("header").(lua.LBool); ok {
		options.Header = new(bool(header))
	}
	c.noteInput(c.ctx, "file", path)
	content, err := textio.ReadFile(path, maxTableFile)
	if err != nil {
		return nil, err
	}
	t, err := tabular.Parse(content, path, options)
	if err != nil {
		return nil, err
	}
	return t.Records(), nil
}
