package bindings

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/value"
	"csplua/internal/lua51"
	"csplua/internal/numeric"
)

func scriptFunctions() []*function {
	return []*function{{
		name: "csp.args",
		summary: "Declares the script's name=value arguments and returns their values. Each takes the type of its default: " +
			"number, boolean, string, or a list such as k=4,5,6. An unknown name or a wrong type ends the run with status 2.",
		args: []param{
			table("defaults", "table", "the names, with their defaults").must(),
			table("scales", "table<string, table>", "further defaults for each value of an argument `scale`, which is \"quick\" unless given"),
		},
		returns: "table", harmless: true, run: readArguments,
		example: "local args = csp.args{k = 5, eps = {0, 0.1}, label = \"first\"}",
	}, {
		name: "csp.show", summary: "Prints any value legibly, as the REPL does.",
		args: []param{raw("value", "any", "what to print")}, returns: "nil",
		run: func(c *call) (any, error) {
			_, err := io.WriteString(c.vm.Stdout, c.display(c.state.Get(1))+"\n")
			return nil, err
		},
		example: "csp.show(csp.model.bounds{k = 5})",
	}, {
		name: "help", summary: "Describes a function or a module; with no argument, lists the modules.",
		args: []param{raw("subject", "any", "a function, a module, or its name")}, returns: "nil",
		run: func(c *call) (any, error) {
			page, err := c.help(c.state.Get(1))
			if err == nil {
				_, err = io.WriteString(c.vm.Stdout, page)
			}
			return nil, err
		},
		example: "help(csp.cavity.solve)",
	}}
}

var (
	mayReadArguments  = regexp.MustCompile(`\bargs?\b|\.\.\.|\brequire\b|\bdofile\b`)
	readsRawArguments = regexp.MustCompile(`\barg\b|=\s*\{?\s*\.\.\.`)
)

// refuseArguments reports arguments that the script has not read, unless its text matches an excuse.
func (s *Session) refuseArguments(excuse *regexp.Regexp) error {
	if run := s.config.Run; len(run.Arguments) > 0 && !s.argumentsRead && !excuse.MatchString(run.Source) {
		return UsageError(fmt.Sprintf("unknown argument %q: %s declares none with csp.args", run.Arguments[0], run.Script))
	}
	return nil
}

func readArguments(c *call) (any, error) {
	c.argumentsRead = true
	args, err := plainData.record(c.raw("defaults").(*lua.LTable), 0)
	if err != nil {
		return nil, err
	}
	var given value.Record
	for _, argument := range c.config.Run.Arguments {
		name, text, ok := strings.Cut(argument, "=")
		if !ok || given.Get(name) != nil {
			return nil, UsageError(fmt.Sprintf("the argument %q must have the form name=value, with each name once", argument))
		}
		given = given.With(name, text)
	}
	if scales, ok := c.raw("scales").(*lua.LTable); ok {
		scale, chosen := given.Get("scale").(string)
		if !chosen {
			scale = "quick"
		}
		settings, ok := scales.RawGetString(scale).(*lua.LTable)
		if !ok {
			return nil, UsageError(fmt.Sprintf("unknown scale %q; %s", scale, suggest(scale, keysOf(scales))))
		}
		more, err := plainData.record(settings, 0)
		if err != nil {
			return nil, err
		}
		for _, field := range more.With("scale", scale) {
			args = args.With(field.Name, field.Value)
		}
	}
	for _, field := range given {
		like := args.Get(field.Name)
		if like == nil {
			return nil, UsageError(fmt.Sprintf("unknown argument %q; %s", field.Name, suggest(field.Name, fieldNames(args))))
		}
		v, expected := parseLike(like, field.Value.(string))
		if expected != "" {
			return nil, UsageError(fmt.Sprintf("the argument %s must be %s, got %q", field.Name, expected, field.Value))
		}
		args = args.With(field.Name, v)
	}
	return args, nil
}

func fieldNames(record value.Record) (names []string) {
	for _, field := range record {
		names = append(names, field.Name)
	}
	return names
}

// parseLike reads text as a value of the type of another. If it cannot, it says what it expected.
func parseLike(like any, text string) (v any, expected string) {
	switch like.(type) {
	case string:
		return text, ""
	case bool:
		if i := slices.Index([]string{"false", "true", "no", "yes", "0", "1"}, text); i >= 0 {
			return i%2 == 1, ""
		}
		return nil, "true or false"
	case float64:
		if x, ok := lua51.ParseNumber(text); ok && numeric.Finite(x) {
			return x, ""
		}
		return nil, "a finite number"
	}
	items, isList := value.List(like)
	if !isList {
		return nil, "left at its default, which is a table"
	}
	var list []any
	for part := range strings.SplitSeq(strings.Trim(text, "{}[]"), ",") {
		item, expected := parseLike(append(items, 0.0)[0], strings.TrimSpace(part))
		if expected != "" {
			return nil, "a list with commas, each item " + expected
		}
		list = append(list, item)
	}
	return list, ""
}
