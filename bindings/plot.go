package bindings

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/plot"
)

var (
	fileOptions = []param{
		oneOrMore[string](text("file", "ends in .png, .svg or .pdf; without it the figure is drawn in the terminal")),
		number("width", 4, 100, "of each panel, in cm, without its legend").or(11.0),
		number("height", 4, 100, "of each panel, in cm").or(8.0),
	}
	axisOptions = []param{
		text("title", "above the panel; in all text, _{…} and ^{…} lower and raise"),
		text("xlabel", "by default the column's name, with Greek letters spelt as such"), text("ylabel", "likewise"),
		boolean("logx", "a logarithmic axis").or(false),
		boolean("logy", "a logarithmic axis; values ≤ 0 show as open triangles at its foot").or(false),
		listOf[float64](anyNumber("xrange", "the two ends of the axis")), listOf[float64](anyNumber("yrange", "likewise")),
		listOf[lua.LValue](table("layers", "table", "more to draw on the same axes: tables of the options from `data` to `dash`, and a `kind`; `data`, `x` and `y` are inherited")),
	}
	kindOption = choice("kind", "how to draw it", "lines", "points", "linespoints", "histogram", "curve", "band", "hline", "vline").or("lines")
)

func plotFunctions() []*function {
	single := func(kind, summary, example string) *function {
		return &function{
			name: "csp.plot." + kind, summary: summary, example: example, returns: "nil",
			options: slices.Concat(layerOptions, axisOptions, fileOptions),
			run: func(c *call) (any, error) {
				panel, err := c.panel(kind)
				if err != nil {
					return nil, err
				}
				return nil, c.draw([]plot.Panel{panel})
			},
		}
	}
	const rows = "local rows = csp.sweep{over = {k = {4, 5}, eps = csp.range(0, 0.3, 0.05)}, run = csp.model.bounds}\n"
	return []*function{
		single("lines", "Draws columns as lines. A layer's `kind` is \"lines\", \"points\", \"linespoints\", \"histogram\", \"curve\" (of `fn`), "+
			"\"band\" (shaded between `y` and `y2`, or `x` and `x2`), \"hline\" or \"vline\" (at `at`).",
			rows+`csp.plot.lines{data = rows, x = "eps", y = "alpha_ks", by = "k", file = "ks.pdf"}`),
		single("points", "Draws columns as points, with error bars from `err` or from a column named after y with _err.",
			`csp.plot.points{data = {{x = 1, y = 2, y_err = 0.2}, {x = 2, y = 4.1, y_err = 0.3}}, x = "x", y = "y",`+"\n"+
				`  layers = {{kind = "curve", fn = function(x) return 2 * x end, label = "2x"}}}`),
		single("histogram", "Draws the distribution of the column `x`, or of a list of numbers.",
			`csp.plot.histogram{data = {1, 2, 2, 3, 3, 3}, bins = 3, file = "counts.svg"}`),
		{
			name: "csp.plot.panels", summary: "Draws several panels in one figure.", returns: "nil",
			options: slices.Concat([]param{
				listOf[lua.LValue](table("panels", "table", "the options of csp.plot.lines for each panel, and its `kind`")).must(),
				integer("columns", 1, 10, "panels to a row").or(3),
			}, fileOptions),
			run: drawPanels,
			example: rows + `csp.plot.panels{file = "bounds.png", panels = {` + "\n" + `  {data = rows, x = "eps", y = "alpha_ks", by = "k"},` + "\n" +
				`  {data = rows, x = "eps", y = "theta", by = "k", kind = "points"}}}`,
		},
	}
}

func drawPanels(c *call) (any, error) {
	var panels []plot.Panel
	for i, given := range get[[]lua.LValue](c, "panels") {
		inner, err := c.nested(slices.Concat([]param{kindOption}, layerOptions, axisOptions), given)
		var panel plot.Panel
		if err == nil {
			panel, err = inner.panel(inner.text("kind"))
		}
		if err != nil {
			return nil, fmt.Errorf("panel %d: %w", i+1, err)
		}
		panels = append(panels, panel)
	}
	return nil, c.draw(panels)
}

func (c *call) panel(kind string) (plot.Panel, error) {
	b := &panelBuilder{colours: map[string]int{}}
	b.Title = c.text("title")
	b.X = plot.Axis{Label: c.text("xlabel"), Log: c.boolean("logx"), Range: c.numbers("xrange")}
	b.Y = plot.Axis{Label: c.text("ylabel"), Log: c.boolean("logy"), Range: c.numbers("yrange")}
	layers := get[[]lua.LValue](c, "layers")
	if c.has("y") || c.has("fn") || kind == "histogram" || len(layers) == 0 {
		if err := b.add(c, kind); err != nil {
			return b.Panel, err
		}
	}
	for i, given := range layers {
		layer, err := c.nested(append([]param{kindOption}, layerOptions...), given)
		for _, name := range []string{"data", "x", "y"} {
			if !layer.has(name) {
				layer.values[name] = c.values[name]
			}
		}
		if err == nil {
			err = b.add(layer, layer.text("kind"))
		}
		if err != nil {
			return b.Panel, fmt.Errorf("layer %d: %w", i+1, err)
		}
	}
	return b.Panel, nil
}

func (c *call) draw(panels []plot.Panel) error {
	figure := plot.Figure{Panels: panels, Columns: c.integer("columns"), Width: c.number("width"), Height: c.number("height")}
	if !c.has("file") {
		screen, err := figure.Text(c.config.StdoutIsTerminal)
		if err == nil {
			_, err = io.WriteString(c.vm.Stdout, screen)
		}
		return err
	}
	for _, path := range get[[]string](c, "file") {
		content, err := figure.Render(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
		if err != nil {
			return err
		}
		if err := c.saveFigure(path, content); err != nil {
			return err
		}
	}
	return nil
}
