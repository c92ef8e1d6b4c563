package bindings

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/series"
	"csplua/core/sweep"
	"csplua/core/value"
	"csplua/internal/convert"
	"csplua/internal/dataset"
	"csplua/internal/declare"
	"csplua/internal/display"
	"csplua/internal/manual"
	"csplua/internal/numeric"
	"csplua/internal/suggest"
	"csplua/internal/system"
	"csplua/internal/tabular"
	"csplua/internal/textio"
	"csplua/internal/warn"
)

var cspModule = declare.Module{
	Name: "csp",
	Fields: declare.Params(
		declare.Result("version", "string", "the version of csplua"),
		declare.Result("seed", "integer|string", "the seed of the run; a string if it exceeds 2^53"),
	),
	Functions: []declare.Function{
		cspArgs, cspShow, cspFormat, cspHelp, cspSweep, cspPrune, cspLog, cspSQL, cspAutocorrelation,
	},
}

var cspArgs = declare.Function{
	Name: "csp.args",
	Summary: "Declares the script's name=value arguments and returns their values. " +
		"Each takes the type of its default: number, boolean, string, or a list such as k=4,5,6. " +
		"An unknown name or a wrong type ends the run with status 2.",
	Args: declare.Params(
		declare.Table("defaults", "table", "the names, with their defaults").Must(),
		declare.Table("scales", "table<string, table>",
			"further defaults for each value of an argument `scale`, which is \"quick\" unless given"),
	),
	Returns:  "table",
	Example:  `local args = csp.args{k = 5, eps = {0, 0.1}, label = "first"}`,
	Harmless: true,
	Run:      resolveArguments,
}

func resolveArguments(c *declare.Call) (any, error) {
	return c.Host.Arguments.Resolve(c.Table("defaults"), c.Table("scales"))
}

var cspShow = declare.Function{
	Name:    "csp.show",
	Summary: "Prints any value legibly, as the REPL does.",
	Args:    declare.Params(declare.Raw("value", "any", "what to print")),
	Returns: declare.ReturnsNothing,
	Example: "csp.show(csp.model.bounds{k = 5})",
	Run:     show,
}

func show(c *declare.Call) (any, error) {
	text := display.Text(cmp.Or(c.Lua("value"), lua.LNil), c.Host.Library.Label)
	_, err := io.WriteString(c.Host.VM.Stdout, text+"\n")
	return nil, err
}

const (
	tableDigits = 7
	luaDigits   = 14 // those of tostring
)

var errorDigitsOption = declare.Integer("error_digits", 1, 2, "the significant digits of the error").Or(1)

var cspFormat = declare.Function{
	Name: "csp.format",
	Summary: "Writes a number with its error in the last digits, as in 9.4636(5), 1230(20) or 1.23(4)e-07. " +
		"Without an error, or with one of 0, the number keeps 14 digits.",
	Args: declare.Params(
		anyFloat("value", "the number").Must(),
		anyFloat("err", "its error, which is not negative"),
	),
	Options: declare.Params(errorDigitsOption),
	Returns: "string",
	Example: "print(csp.format(9.46362, 0.00048), csp.format(9.46362, 0.00048, {error_digits = 2}))",
	Version: 1,
	Inline:  true,
	Solve:   formatWithError,
}

// anyFloat is a number that may also be NaN or infinite.
func anyFloat(name, doc string) declare.Param {
	return declare.Custom(name, "number", "a number", doc, func(v lua.LValue) (any, bool) {
		x, isNumber := v.(lua.LNumber)
		return float64(x), isNumber
	})
}

func formatWithError(_ context.Context, args declare.Args) (any, error) {
	if args.Number("err") < 0 {
		return nil, fmt.Errorf("err must not be negative, got %g", args.Number("err"))
	}
	return tabular.Concise(args.Number("value"), args.Number("err"), args.Integer("error_digits"), luaDigits), nil
}

var cspHelp = declare.Function{
	Name:    "help",
	Summary: "Describes a function or a module; with no argument, lists the modules.",
	Args:    declare.Params(declare.Raw("subject", "any", "a function, a module, or its name")),
	Returns: declare.ReturnsNothing,
	Example: "help(csp.cavity.solve)",
	Run:     help,
}

func help(c *declare.Call) (any, error) {
	page, err := manual.Help(c.Host.Library, cmp.Or(c.Lua("subject"), lua.LNil))
	if err != nil {
		return nil, err
	}
	_, err = io.WriteString(c.Host.VM.Stdout, page)
	return nil, err
}

var cspSweep = declare.Function{
	Name: "csp.sweep",
	Summary: "Runs a function at many points in parallel, stores each point as it finishes, " +
		"and returns the rows: parameters and results side by side. " +
		"Stored points are reused until their parameters, the seed, the function or anything that it reads changes. " +
		"A point that fails is recorded and left out, and makes the exit status 1.",
	Options: declare.Params(
		declare.Text("name", "the view that stores the rows; without it nothing is stored"),
		declare.Table("over", "table", "a grid, as named lists of values; or a list of points"),
		declare.Table("fixed", "table", "values that all points share"),
		declare.Callback("derive", "fun(point: table): table", "returns further parameters of a point"),
		declare.Callback("where", "fun(point: table): boolean", "keeps the points for which it is true"),
		declare.Integer("samples", 1, sweep.MaxPoints,
			"repeats each point with independent random numbers, in a column `sample`"),
		declare.Callback("run", "fun(point: table): table",
			"a solver, or any function that returns a row or a list of rows").Must(),
		declare.Boolean("force", "recomputes stored points").Or(false),
		declare.Boolean("isolate", "runs Lua on all cores: each point works on a copy of what `run` reads, "+
			"and its changes to that are lost").Or(false),
		declare.OptionalSeed("the seed from which each point's stream is derived; by default the run's"),
	),
	Returns: "table[]",
	Example: `local rows = csp.sweep{name = "ks", over = {k = {4, 5}, eps = csp.range(0, 0.2, 0.1)},
  run = csp.model.bounds}`,
	Version:  1,
	Harmless: true,
	Run:      runSweep,
}

func runSweep(c *declare.Call) (any, error) { return c.Host.Sweep(c) }

var cspPrune = declare.Function{
	Name: "csp.prune",
	Summary: "Takes the rows of older code out of a view, and returns the number of their points. " +
		"They are the points that this run's sweeps of that name did not list and would not have reused, " +
		"so call it after the last of those. The view NAME__all keeps them.",
	Args:    declare.Params(declare.Text("name", "the view of a sweep that has run").Must()),
	Returns: "integer",
	Example: `csp.sweep{name = "bounds", over = {k = {4, 5}}, run = csp.model.bounds}
print(csp.prune("bounds"))`,
	Run: prune,
}

func prune(c *declare.Call) (any, error) { return c.Host.Engine.Prune(c.Text("name")) }

var cspLog = declare.Function{
	Name: "csp.log",
	Summary: "Stores a row, or a list of rows, under a name, which becomes a SQL view. " +
		"When it returns, the rows survive a crash.",
	Args: declare.Params(
		declare.Text("name", "the view that stores the rows").Must(),
		declare.Table("row", "table|table[]", "named numbers, strings, booleans and tables of those").Must(),
	),
	Returns: declare.ReturnsNothing,
	Example: `csp.log("bounds", {k = 5, alpha_ks = csp.model.bounds{k = 5}.alpha_ks})`,
	Run:     logRows,
}

func logRows(c *declare.Call) (any, error) {
	rows, err := convert.Plain.Rows(c.Lua("row"))
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	if slices.ContainsFunc(rows, func(row value.Record) bool { return len(row) == 0 }) {
		return nil, errors.New("a row is empty")
	}
	return nil, c.Host.Engine.Log(c.Context(), c.Text("name"), rows)
}

var cspSQL = declare.Function{
	Name:    "csp.sql",
	Summary: "Runs a read-only query and returns its rows. NULL is nil.",
	Args: declare.Params(
		declare.Text("query", "SQL, with ? for each value").Must(),
		declare.Raw(declare.Rest, "any", "the values to bind"),
	),
	Returns: "table[]",
	Example: `csp.print(csp.sql("select ? * 2 as twice", 21))`,
	Run:     query,
}

func query(c *declare.Call) (any, error) {
	var values []any
	for _, given := range c.LuaList(declare.Rest) {
		v, err := convert.Plain.Value(given)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return c.Host.Engine.Query(c.Context(), c.Text("query"), values...)
}

var cspAutocorrelation = declare.Function{
	Name: "csp.autocorrelation",
	Summary: "The mean of a time series, with an error that allows for its autocorrelation. " +
		"The values must be equally spaced in time, and past any transient. Times count those spaces.",
	Args: declare.Params(dataset.Option.Meaning("a list of numbers, rows, or a SQL query").Must()),
	Options: declare.Params(
		declare.Text("column", "the column of the rows that holds the series"),
		declare.Integer("burn_in", 0, unbounded, "the number of values to leave out at the start").Or(0),
	),
	Results: declare.Params(
		declare.Measured("mean", "the mean"),
		declare.Measured("tau_int",
			"the integrated autocorrelation time ½ + Σ ρ(t), which is ½ for independent values"),
		declare.Result("count", "integer", "the number of values that were used"),
		declare.Result("effective", "number", "count/(2·tau_int): so many independent values would give this error"),
		declare.Result("window", "integer", "the lag at which the sum was cut off"),
		declare.Result("reliable", "boolean", "false, with a warning, if the series is too short or never varies"),
		declare.Result("autocorrelation", "table[]",
			"rows of lag and rho, at each lag up to 20 and then a tenth apart, to twice the window"),
	),
	Example: `local run = csp.anneal.run{n = 100, k = 4, alpha = 3, temperature = 1, tau = 999, trace = true}
local energy = csp.autocorrelation(run.trace, {column = "u", burn_in = 50})
print(energy.mean, energy.mean_err, energy.tau_int)`,
	Version: 1,
	Run:     analyseSeries,
}

func analyseSeries(c *declare.Call) (any, error) {
	values, err := readSeries(c)
	if err != nil {
		return nil, err
	}
	ctx := c.Context()
	a, err := series.Analyse(ctx, values)
	if err != nil {
		return nil, err
	}
	warnOfShortSeries(ctx, "csp.autocorrelation: the series", a, len(values))
	var function []value.Record
	for _, lag := range a.Lags() {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		function = append(function, value.Row("lag", lag, "rho", a.Correlation(lag)))
	}
	return slices.Concat(sampled("mean", a.Mean), sampled("tau_int", a.Time), value.Row(
		"count", len(values),
		"effective", a.Effective,
		"window", a.Window,
		"reliable", a.Reliable,
		"autocorrelation", function,
	)), nil
}

// readSeries returns the values after the burn-in.
func readSeries(c *declare.Call) ([]float64, error) {
	values, err := readListOrColumn(c)
	if err != nil {
		return nil, err
	}
	first := c.Integer("burn_in")
	if first >= len(values) {
		return nil, fmt.Errorf("there are %d values, and none is left after burn_in = %d", len(values), first)
	}
	if gap := slices.IndexFunc(values[first:], func(x float64) bool { return !numeric.Finite(x) }); gap >= 0 {
		return nil, fmt.Errorf("value %d is missing or not finite, and a series can have no gaps", first+gap+1)
	}
	return values[first:], nil
}

// seriesOption is a list of numbers, with true as 1 and false as 0. Unlike a dataset, it makes no row for each.
var seriesOption = declare.ListOf[float64](declare.Custom("values", "number", "a number", "", readSeriesValue))

func readSeriesValue(v lua.LValue) (any, bool) {
	if v == lua.LTrue {
		return 1.0, true
	}
	x, isNumber := v.(lua.LNumber)
	return float64(x), isNumber || v == lua.LFalse
}

func readListOrColumn(c *declare.Call) ([]float64, error) {
	if !c.Has("column") {
		values, isList := seriesOption.Read(c.Lua("data"))
		if !isList {
			return nil, errors.New(`data must be a list of numbers; for rows or a query, give {column = "…"}`)
		}
		return values.([]float64), nil
	}
	rows, err := dataset.Read(c)
	if err != nil {
		return nil, err
	}
	if rows.Have("sweep") && !rows.EvenlySpaced("sweep") {
		return nil, errors.New("the rows are not equally spaced in their column sweep, as a series must be; " +
			"trace with the option every, or pass a plain list")
	}
	return rows.Numbers(c.Text("column")), rows.Check(c.Text("column"))
}

func warnOfShortSeries(ctx context.Context, subject string, a series.Analysis, count int) {
	switch {
	case a.Mean.Err == 0:
		warn.Printf(ctx, "%s never varies, so its error of 0 may only mean that it is stuck", subject)
	case !a.Reliable:
		warn.Printf(ctx, "%s is too short to trust its error, or still drifts: it has %d values, "+
			"with tau_int ≈ %.3g and correlations up to the lag %d", subject, count, a.Time.Value, a.Window)
	}
}

// natives serve the stdlib, whose annotations declare and check what a script passes.
// Those of tables share their formats with `csplua sql`.
var natives = []declare.Function{
	nativePrint,
	nativeReadTable,
	nativeTableRows,
	nativeWriteTable,
	nativeCorrelatedError,
}

var nativeCorrelatedError = declare.Function{
	Name:    "csp.correlated_error",
	Args:    declare.Params(seriesOption, declare.Text("subject", "")),
	Version: 1,
	Inline:  true,
	Solve:   correlatedError,
}

func correlatedError(ctx context.Context, args declare.Args) (any, error) {
	a, err := series.Analyse(ctx, args.Numbers("values"))
	if err != nil {
		return nil, err
	}
	warnOfShortSeries(ctx, args.Text("subject"), a, len(args.Numbers("values")))
	return a.Mean.Err, nil
}

// nativeLayout is what csp.print and csp.write_table share.
var nativeLayout = declare.List{
	declare.Table("rows", "table[]", ""),
	declare.ListOf[string](declare.Text("columns", "")),
	declare.Integer("digits", 1, 17, "").Or(tableDigits),
	declare.Boolean("join_errors", "").Or(false),
	errorDigitsOption,
}

var nativePrint = declare.Function{
	Name: "csp.print",
	Args: declare.Params(nativeLayout),
	Run:  alignRows,
}

func alignRows(c *declare.Call) (any, error) {
	table, err := layOutRows(c, convert.Reader{Label: c.Host.Library.Label})
	if err != nil {
		return nil, err
	}
	return table.AlignedUntil(c.Context(), c.Integer("digits"))
}

// layOutRows follows nativeLayout. A column is joined with its error even if only the first is asked for.
func layOutRows(c *declare.Call, reader convert.Reader) (tabular.Table, error) {
	columns := c.Texts("columns")
	if !c.Boolean("join_errors") {
		if c.Has("error_digits") {
			return tabular.Table{}, errors.New("error_digits needs join_errors = true")
		}
		return tableOfRows(c, reader, columns)
	}
	table, err := tableOfRows(c, reader, tabular.WithErrorColumns(columns))
	if err != nil {
		return table, err
	}
	if columns == nil {
		columns = table.Columns
	}
	return table.JoinErrors(c.Context(), len(columns), c.Integer("error_digits"), c.Integer("digits"))
}

// tableOfRows lays out a row, or a list of rows. It goes one row at a time, so that millions can be interrupted.
func tableOfRows(c *declare.Call, reader convert.Reader, columns []string) (tabular.Table, error) {
	ctx := c.Context()
	var records []value.Record
	for key, item := range convert.Entries(c.Table("rows")) {
		row, isTable := item.(*lua.LTable)
		if !isTable || key != lua.LNumber(len(records)+1) {
			// This is a single row, or a mistake that Rows can name.
			whole, err := reader.Rows(c.Table("rows"))
			return tabular.FromRecords(whole, columns), err
		}
		record, err := reader.Record(row)
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return tabular.Table{}, err
		}
		records = append(records, record)
	}
	return tabular.FromRecordsUntil(ctx, records, columns)
}

var nativeWriteTable = declare.Function{
	Name: "csp.write_table",
	Args: declare.Params(
		declare.Text("path", ""),
		nativeLayout,
		declare.Text("format", ""),
		declare.Table("headings", "table<string, string>", ""),
	),
	Run: writeTable,
}

var formatsByEnding = map[string]string{
	".tsv":      "tsv",
	".dat":      "gnuplot",
	".txt":      "gnuplot",
	".json":     "json",
	".tex":      "latex",
	".md":       "markdown",
	".latex":    "latex",
	".markdown": "markdown",
}

// typesetter writes a table for a document, which people read and programs do not.
type typesetter func(tabular.Table, context.Context, tabular.Style) (string, error)

var typesetters = map[string]typesetter{"latex": tabular.Table.LaTeX, "markdown": tabular.Table.Markdown}

func writeTable(c *declare.Call) (any, error) {
	table, err := layOutRows(c, convert.Plain)
	if err != nil {
		return nil, err
	}
	ctx := c.Context()
	path := c.Text("path")
	warnOfBlankColumns(c, table)
	format := cmp.Or(c.Text("format"), formatsByEnding[textio.Ending(path)], "csv")
	if typeset := typesetters[format]; typeset != nil {
		return nil, writeDocumentTable(c, table, typeset)
	}
	if c.Has("digits") || c.Has("headings") {
		return nil, fmt.Errorf("digits and headings are for LaTeX and Markdown, and the format is %s", format)
	}
	return nil, textio.WriteFile(path, func(w io.Writer) error {
		return table.WriteForParse(ctx, textio.WriterUntil(ctx, w), format)
	})
}

// warnOfBlankColumns reports the columns that were asked for in vain, as their names are likely to be misspelt.
func warnOfBlankColumns(c *declare.Call, table tabular.Table) {
	blank := table.BlankColumns()
	if !c.Has("columns") || len(table.Rows) == 0 || blank == nil {
		return
	}
	rows := c.Table("rows")
	names := map[string]bool{}
	for key, item := range convert.Entries(rows) {
		row, isRow := item.(*lua.LTable)
		if !isRow || key.Type() != lua.LTNumber {
			names[key.String()] = true // rows is a single row
			continue
		}
		for _, name := range convert.Names(row) {
			names[name] = true
		}
	}
	for _, name := range blank {
		warn.Printf(c.Context(), "%s: no row has the column %q, so it is blank; %s",
			c.Text("path"), name, suggest.Closest(name, slices.Sorted(maps.Keys(names))))
	}
}

func writeDocumentTable(c *declare.Call, table tabular.Table, typeset typesetter) error {
	headings, err := readHeadings(c)
	if err != nil {
		return err
	}
	ctx := c.Context()
	path := c.Text("path")
	text, err := typeset(table, ctx, tabular.Style{
		Digits:   c.Integer("digits"),
		Headings: headings,
		Warn:     func(message string) { warn.Printf(ctx, "%s: %s", path, message) },
	})
	if err != nil {
		return err
	}
	return textio.WriteFile(path, func(w io.Writer) error {
		_, err := io.WriteString(textio.WriterUntil(ctx, w), text)
		return err
	})
}

func readHeadings(c *declare.Call) (map[string]string, error) {
	headings := map[string]string{}
	if !c.Has("headings") {
		return headings, nil
	}
	for name, markup := range convert.Entries(c.Table("headings")) {
		if name.Type() != lua.LTString || markup.Type() != lua.LTString {
			return nil, errors.New(`headings must give text for names of columns, as in {k = "$k$"}`)
		}
		headings[name.String()] = markup.String()
	}
	return headings, nil
}

// nativeReadTable parses a file without the Lua lock, and nativeTableRows then makes its rows.
var nativeReadTable = declare.Function{
	Name: "csp.read_table",
	Args: declare.Params(
		declare.Text("path", ""),
		declare.Text("separator", ""),
		declare.Text("decimal", ""),
		declare.Boolean("header", ""),
		declare.Text("encoding", ""),
		declare.Boolean("comments", "").Or(true),
	),
	Version: 2,
	Solve:   readTable,
}

const maxTableFile = 256 << 20

// What a row and each of its cells take, in Lua and on the way there, with room for garbage.
const (
	bytesPerRow  = 800
	bytesPerCell = 250
)

func readTable(ctx context.Context, args declare.Args) (any, error) {
	path := args.Text("path")
	options := tabular.Options{
		Separator:  args.Text("separator"),
		Decimal:    args.Text("decimal"),
		Windows:    args.Text("encoding") == "cp1252",
		NoComments: !args.Boolean("comments"),
		Warn:       func(line int, message string) { warn.Printf(ctx, "%s:%d: %s", path, line, message) },
		Admit:      admitRows,
	}
	if args.Has("header") {
		options.Header = new(args.Boolean("header"))
	}
	sweep.NoteInput(ctx, sweep.File, path)
	content, err := textio.ReadFileUntil(ctx, path, maxTableFile)
	if err != nil {
		return nil, err
	}
	table, err := tabular.Parse(ctx, content, path, options)
	return parsedTable{table}, err
}

func admitRows(rows, cells int) error {
	what := fmt.Sprintf("a table of %d rows and %d cells", rows, cells)
	return system.CheckMemory(what, bytesPerRow*float64(rows)+bytesPerCell*float64(cells))
}

// parsedTable goes straight from one native to the next, so no script or sweep ever sees it.
type parsedTable struct{ table tabular.Table }

func (parsedTable) Class() string        { return "ParsedTable" }
func (parsedTable) Fields() value.Record { return nil }
func (parsedTable) Digest() string       { return "" }

var nativeTableRows = declare.Function{
	Name: "csp.table_rows",
	Args: declare.Params(declare.Instance[parsedTable]("parsed", "")),
	Run:  makeRows,
}

func makeRows(c *declare.Call) (any, error) {
	table := declare.Get[parsedTable](c.Args, "parsed").table
	rows := c.State.CreateTable(len(table.Rows), 0)
	for i := range table.Rows {
		if err := c.Context().Err(); err != nil {
			return nil, err
		}
		rows.RawSetInt(i+1, convert.ToLua(c.State, table.Record(i)))
		table.Rows[i] = nil // its memory can serve the later ones
	}
	return rows, nil
}
