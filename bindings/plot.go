package bindings

import (
	"fmt"
	"io"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/plot"
	"csplua/internal/dataset"
	"csplua/internal/declare"
	"csplua/internal/layers"
	"csplua/internal/textio"
	"csplua/internal/warn"
)

var plotModule = declare.Module{
	Name:      "csp.plot",
	Functions: []declare.Function{plotLines, plotPoints, plotHistogram, plotHeatMap, plotContours, plotPanels},
}

// Package layers reads the options of series and of axes.
var (
	seriesOptions = declare.List{
		dataset.Option,
		dataset.ColumnOption("x", "the values along the horizontal axis, by default 1, 2, … if y is a list"),
		declare.Raw("y", "string|string[]|number[]",
			"the values along the vertical axis: one or more columns of data, or a list", lua.LTString, lua.LTTable),
		dataset.ColumnOption("z", "the values of a heat map or of contours, one for each x and y of a grid"),
		dataset.WeightOption("err", "the errors in y, for points by default y's name with _err"),
		dataset.WeightOption("xerr", "the errors in x, for points by default x's name with _err"),
		declare.OneOrMore[string](declare.Text("by", "the column whose values make separate series")),
		declare.Choice("sort", "the column along which lines join the points", "x", "y", "none").Or("x"),
		declare.Raw("x2", "string|number|number[]", "x on the other edge of a band: a column, a constant or a list",
			lua.LTString, lua.LTNumber, lua.LTTable),
		declare.Raw("y2", "string|number|number[]", "y on the other edge of a band: a column, a constant or a list",
			lua.LTString, lua.LTNumber, lua.LTTable),
		declare.Callback("fn", "fun(x: number): number", "the function of a curve"),
		declare.AnyNumber("from", "where a curve starts; by default where the data before it do"),
		declare.AnyNumber("to", "where a curve ends; by default where the data before it do"),
		declare.AnyNumber("at", "the position of a horizontal or vertical rule"),
		declare.Integer("bins", 1, 1e4, "the number of bins of a histogram").Or(30),
		dataset.ColumnOption("weight", "the weights of the values of a histogram"),
		declare.OneOrMore[float64](declare.AnyNumber("levels",
			"the value of z on a contour; by default round values, and none on a heat map")),
		declare.Text("label", `the entry in the legend; "" for none`),
		declare.Integer("color", 0, 1000,
			"1, 2, … in the palette, or 0 for grey; by default one for each label or group"),
		declare.Choice("dash", "the style of lines", layers.Dashes...).Or("solid"),
	}
	axisOptions = declare.List{
		declare.Text("title",
			"the text above the panel; in all text, _{…} and ^{…} lower and raise, and $…$ is TeX"),
		declare.Text("xlabel", "the name of the horizontal axis; by default the column's, with α for alpha and so on"),
		declare.Text("ylabel", "the name of the vertical axis; by default the column's, if there is only one"),
		declare.Text("zlabel", "the name of the colour bar; by default the column's"),
		declare.Boolean("logx", "makes the horizontal axis logarithmic").Or(false),
		declare.Boolean("logy", "makes the vertical axis logarithmic; values ≤ 0 show as open triangles at its foot").
			Or(false),
		declare.Boolean("logz", "makes the colour bar and the spacing of contours logarithmic; values ≤ 0 are grey").
			Or(false),
		declare.ListOf[float64](declare.AnyNumber("xrange", "the two ends of the horizontal axis")),
		declare.ListOf[float64](declare.AnyNumber("yrange", "the two ends of the vertical axis")),
		declare.ListOf[float64](declare.AnyNumber("zrange", "the two ends of the colour bar")),
		declare.Choice("legend", `where the legend goes, by default outside; "inside" takes the emptiest place`,
			layers.Legends[:plot.Shared]...),
		declare.ListOf[lua.LValue](declare.Table("layers", "table", "more to draw on the same axes: "+
			"tables of the options from `data` to `dash`, and a `kind`; `data`, `x`, `y` and `z` are inherited")).
			Holding(layerOptions),
	}
	fileOptions = declare.List{
		declare.OneOrMore[string](declare.Text("file",
			"the file to write, which ends in .png, .svg or .pdf; without it the figure is drawn in the terminal")),
		declare.Number("width", 4, 100, "the width of each panel without its legend, in cm").Or(11.0),
		declare.Number("height", 4, 100, "the height of each panel, in cm").Or(8.0),
	}
	layerKindOption = declare.Choice("kind", "how to draw it",
		layers.Lines, layers.Points, layers.LinesAndPoints, layers.Histogram, layers.HeatMap, layers.Contours,
		layers.Curve, layers.Band, layers.HorizontalRule, layers.VerticalRule).Or(layers.Lines)

	layerOptions  = declare.Params(layerKindOption, seriesOptions)
	panelOptions  = declare.Params(layerKindOption, seriesOptions, axisOptions)
	figureOptions = declare.Params(seriesOptions, axisOptions, fileOptions)
)

const exampleBounds = "local rows = csp.sweep{over = {k = {4, 5}, eps = csp.range(0, 0.3, 0.05)}, " +
	"run = csp.model.bounds}\n"

var plotLines = declare.Function{
	Name: "csp.plot.lines",
	Summary: "Draws columns as lines. " +
		"A layer's `kind` is \"lines\", \"points\", \"linespoints\", \"histogram\", \"curve\" (of `fn`), " +
		"\"band\" (shaded between `y` and `y2`, or `x` and `x2`), \"hline\" or \"vline\" (at `at`), " +
		"\"heatmap\" or \"contours\" (of `z`).",
	Options: figureOptions,
	Returns: declare.ReturnsNothing,
	Example: exampleBounds + `csp.plot.lines{data = rows, x = "eps", y = "alpha_ks", by = "k", file = "ks.pdf"}`,
	Run:     drawOnePanel(layers.Lines),
}

var plotPoints = declare.Function{
	Name:    "csp.plot.points",
	Summary: "Draws columns as points, with error bars from `err` or from a column named after y with _err.",
	Options: figureOptions,
	Returns: declare.ReturnsNothing,
	Example: `csp.plot.points{data = {{x = 1, y = 2, y_err = 0.2}, {x = 2, y = 4.1, y_err = 0.3}}, x = "x", y = "y",
  layers = {{kind = "curve", fn = function(x) return 2 * x end, label = "2x"}}}`,
	Run: drawOnePanel(layers.Points),
}

var plotHistogram = declare.Function{
	Name:    "csp.plot.histogram",
	Summary: "Draws the distribution of the column `x`, or of a list of numbers.",
	Options: figureOptions,
	Returns: declare.ReturnsNothing,
	Example: `csp.plot.histogram{data = {1, 2, 2, 3, 3, 3}, bins = 3, file = "counts.svg"}`,
	Run:     drawOnePanel(layers.Histogram),
}

const exampleGrid = "local rows = csp.sweep{over = {k = {4, 5, 6}, eps = csp.range(0, 0.3, 0.1)}, " +
	"run = csp.model.bounds}\n"

var plotHeatMap = declare.Function{
	Name:    "csp.plot.heatmap",
	Summary: "Draws `z` as colours, on the rectangular grid of `x` and `y`, which may be uneven and have gaps.",
	Options: figureOptions,
	Returns: declare.ReturnsNothing,
	Example: exampleGrid + `csp.plot.heatmap{data = rows, x = "eps", y = "k", z = "alpha_ks", logz = true}`,
	Run:     drawOnePanel(layers.HeatMap),
}

var plotContours = declare.Function{
	Name:    "csp.plot.contours",
	Summary: "Draws the lines on which `z` has each of the `levels`, on the rectangular grid of `x` and `y`.",
	Options: figureOptions,
	Returns: declare.ReturnsNothing,
	Example: exampleGrid + `csp.plot.contours{data = rows, x = "eps", y = "k", z = "alpha_ks", levels = {10, 20}}`,
	Run:     drawOnePanel(layers.Contours),
}

func drawOnePanel(kind string) func(*declare.Call) (any, error) {
	return func(c *declare.Call) (any, error) {
		panel, err := layers.Panel(c, kind, layerOptions, layers.Style{})
		if err != nil {
			return nil, err
		}
		return nil, draw(c, plot.Figure{Panels: []plot.Panel{panel}})
	}
}

var plotPanels = declare.Function{
	Name:    "csp.plot.panels",
	Summary: "Draws several panels in one figure.",
	Options: declare.Params(
		declare.ListOf[lua.LValue](declare.Table("panels", "table",
			"the options of csp.plot.lines for each panel, and its `kind`")).Holding(panelOptions).Must(),
		declare.Integer("columns", 1, 10, "the number of panels in a row").Or(3),
		declare.Choice("legend", `where the legends go, unless a panel says; "shared" is one for all panels. `+
			"With this option, a label has the same colour in every panel", layers.Legends...),
		fileOptions,
	),
	Returns: declare.ReturnsNothing,
	Example: exampleBounds + `csp.plot.panels{file = "bounds.png", panels = {
  {data = rows, x = "eps", y = "alpha_ks", by = "k"},
  {data = rows, x = "eps", y = "theta", by = "k", kind = "points"}}}`,
	Run: drawPanels,
}

func drawPanels(c *declare.Call) (any, error) {
	figure := plot.Figure{Columns: c.Integer("columns")}
	var style layers.Style
	if c.Has("legend") {
		style = layers.CommonLegend(c.Text("legend"))
	}
	for i, given := range c.LuaList("panels") {
		panel, err := readPanel(c, given, style)
		if err != nil {
			return nil, fmt.Errorf("panel %d: %w", i+1, err)
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return nil, draw(c, figure)
}

func readPanel(c *declare.Call, given lua.LValue, style layers.Style) (plot.Panel, error) {
	panel, err := c.Nested(panelOptions, given)
	if err != nil {
		return plot.Panel{}, err
	}
	return layers.Panel(panel, panel.Text("kind"), layerOptions, style)
}

// draw sends a figure where the fileOptions say.
func draw(c *declare.Call, figure plot.Figure) error {
	figure.Width = c.Number("width")
	figure.Height = c.Number("height")
	if !c.Has("file") {
		screen, err := figure.TextContext(c.Context(), c.Host.Colours)
		if err != nil {
			return err
		}
		_, err = io.WriteString(c.Host.VM.Stdout, screen)
		warnOf(c, figure.TextWarnings())
		return err
	}
	for _, path := range c.Texts("file") {
		format := strings.TrimPrefix(textio.Ending(path), ".")
		content, err := figure.RenderContext(c.Context(), format)
		if err != nil {
			return err
		}
		if err := c.Host.Engine.SaveFigure(c.Context(), path, content); err != nil {
			return err
		}
	}
	warnOf(c, figure.Warnings())
	return nil
}

func warnOf(c *declare.Call, warnings []string) {
	for _, warning := range warnings {
		warn.Printf(c.Context(), "%s", warning)
	}
}
