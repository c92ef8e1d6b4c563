package bindings

import (
	"strings"
	"testing"
)

func TestWarningsOfTables(t *testing.T) {
	t.Chdir(t.TempDir())
	const rows = "local rows = {{k = 4}, {k = 5, alpha = 1, alpha_err = 0.1}} "
	for _, c := range []struct{ source, want string }{
		{`csp.write_table("t.csv", rows, {columns = {"k", "alhpa"}})`, `did you mean "alpha"?`},
		{`csp.write_table("t.tex", rows[2], {columns = {"a"}, join_errors = true})`, `no row has the column "a"`},
		{`csp.write_table("t.md", rows, {columns = {"k", "alpha"}, join_errors = true})`, ""},
		{`csp.write_table("t.csv", {}, {columns = {"k"}})`, ""},
		{`csp.write_table("t.tex", rows, {headings = {k = "$\alpha$"}})`, `[[$\alpha$]]`},
		{`csp.write_table("t.md", rows, {headings = {k = "$\nu$"}})`, "control character"},
		{`csp.write_table("t.tex", rows, {headings = {k = [[$\nu$]]}})`, ""},
		{`csp.write_table("t.tex", rows) pcall(csp.read_table, "t.tex")`, "t.tex:1: this is a LaTeX"},
		{`csp.write_table("t.markdown", rows) pcall(csp.read_table, "t.markdown")`, ":2: this is a Markdown"},
		{`csp.write_table("t.md", rows, {format = "csv"}) csp.read_table("t.md")`, ""},
	} {
		out, err := runScript(t, rows+c.source)
		if err != nil || !strings.Contains(out, c.want) || (c.want == "") != (out == "") {
			t.Errorf("%s: %q, %v; want %q", c.source, out, err, c.want)
		}
	}
}
