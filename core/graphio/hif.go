package graphio

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"unicode/utf8"

	"csplua/core/graph"
)

const maxHIF = 1 << 30

// hifID is a string or an integer, kept in its JSON spelling so that 1 and "1" stay apart.
type hifID string

func (id *hifID) UnmarshalJSON(data []byte) error {
	var text string
	if _, err := strconv.ParseFloat(string(data), 64); err == nil {
		*id = hifID(data)
	} else if data[0] == '"' && json.Unmarshal(data, &text) == nil {
		*id = hifID(strconv.Quote(text))
	}
	return nil // anything else counts as missing, which is reported with its place
}

// hifFile is the part of the Hypergraph Interchange Format that matters here.
// The kind, and a sign of −1 on an incidence, are csplua's own attributes.
type hifFile struct {
	Type     string `json:"network-type"`
	Metadata struct {
		Kind any `json:"csplua-kind"`
	}
	Nodes      []struct{ Node hifID }
	Edges      []struct{ Edge hifID }
	Incidences *[]struct {
		Edge, Node hifID
		Attrs      struct{ Sign any }
	}
}

func (r *reader) hif() (*graph.Graph, error) {
	data, err := io.ReadAll(io.LimitReader(r.in, maxHIF+1))
	if err != nil {
		return nil, err
	} else if len(data) > maxHIF {
		return nil, errors.New("a HIF file may have at most 1 GiB")
	}
	var file hifFile
	if err := json.Unmarshal(data, &file); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			r.line = bytes.Count(data[:syntax.Offset], []byte("\n")) + 1
		} else if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			r.line = bytes.Count(data[:mismatch.Offset], []byte("\n")) + 1
			err = fmt.Errorf("%q must not be a JSON %s", mismatch.Field, mismatch.Value)
		}
		return nil, fmt.Errorf("not a HIF file: %w", err)
	}
	if i := slices.IndexFunc(bytes.Split(data, []byte("\n")), func(line []byte) bool { return !utf8.Valid(line) }); i >= 0 {
		r.line = i + 1
		return nil, errNotUTF8
	} else if file.Incidences == nil {
		return nil, errors.New(`not a HIF file: it has no "incidences"`)
	} else if file.Type == "directed" {
		r.warn("the directions in the file are ignored")
	}
	r.adoptKind(fmt.Sprint(file.Metadata.Kind))
	var l labelled
	for _, node := range file.Nodes {
		l.vertices.number(string(node.Node))
	}
	for _, edge := range file.Edges {
		l.edge(string(edge.Edge))
	}
	for i, in := range *file.Incidences {
		if in.Edge == "" || in.Node == "" {
			return nil, fmt.Errorf(`incidence %d needs an "edge" and a "node", each a string or an integer`, i+1)
		}
		negated := in.Attrs.Sign == -1.0 && (r.builder.Kind != graph.Bicoloring || file.Metadata.Kind != nil)
		*l.edge(string(in.Edge)) = append(*l.edge(string(in.Edge)), l.literal(string(in.Node), negated))
	}
	_, namelessNode := l.vertices.index[""]
	if _, namelessEdge := l.edges.index[""]; namelessNode || namelessEdge {
		return nil, errors.New(`every entry of "nodes" needs a "node", and of "edges" an "edge"`)
	}
	g, err := l.build(&r.builder)
	for i := 0; err == nil && i < g.N(); i++ {
		text, notQuoted := strconv.Unquote(g.Labels[i])
		if _, clash := l.vertices.index[text]; notQuoted == nil && (!clash || !isWhole(text)) {
			g.Labels[i] = text
		}
	}
	return g, err
}

func writeHIF(w io.Writer, g *graph.Graph) error {
	ids := make([][]byte, g.N())
	fmt.Fprintf(w, "{\"network-type\": \"undirected\", \"metadata\": {\"csplua-kind\": %q},\n\"nodes\": [", graph.KindNames[g.Kind()])
	separator := func(i int) string { return ",\n"[max(1-i, 0):] }
	for i := range ids {
		ids[i], _ = json.Marshal(g.Label(i)) // a string always encodes
		if g.Labels == nil {
			ids[i] = []byte(g.Label(i))
		}
		fmt.Fprintf(w, `%s{"node": %s}`, separator(i), ids[i])
	}
	fmt.Fprint(w, "],\n\"edges\": [")
	for a := range g.M() {
		fmt.Fprintf(w, `%s{"edge": %d}`, separator(a), a+1)
	}
	fmt.Fprint(w, "],\n\"incidences\": [")
	for a := range g.M() {
		for j, l := range g.Constraint(a) {
			sign := []string{"", `, "attrs": {"sign": -1}`}[l&1]
			fmt.Fprintf(w, `%s{"edge": %d, "node": %s%s}`, separator(g.Start(a)+j), a+1, ids[l.Variable()], sign)
		}
	}
	_, err := fmt.Fprint(w, "]}\n")
	return err
}
