package profile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// Limits on a file, which keep a hostile one from exhausting the daemon.
const (
	maxDepth = 32
	// maxValues counts the values of a file with its aliases written out.
	maxValues = 500_000
)

// Position is a place in a file.
type Position struct {
	File         string
	Line, Column int
}

// Error is a fault in a profile.
type Error struct {
	Position
	Problem string
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Problem)
}

func (p Position) errorf(format string, args ...any) error {
	return &Error{Position: p, Problem: fmt.Sprintf(format, args...)}
}

type nodeKind uint8

const (
	null nodeKind = iota
	scalar
	sequence
	mapping
)

func (k nodeKind) String() string {
	return [...]string{"nothing", "a single value", "a list", "keys and values"}[k]
}

// node is a YAML value with its aliases resolved. Scalars stay text: the field
// that receives one decides what it means, so "no" or "1_10" can be a name.
// Nodes are shared between aliases, and never changed.
type node struct {
	Position
	kind    nodeKind
	text    string
	items   []*node
	entries []entry
	// size and depth are those of the tree that the node stands for.
	size, depth int
}

type entry struct {
	Position
	key   string
	value *node
}

// fold gives the spellings of a key one form.
func fold(key string) string { return strings.ToLower(strings.ReplaceAll(key, "-", "_")) }

func (n *node) index(key string) int {
	key = fold(key)
	return slices.IndexFunc(n.entries, func(e entry) bool { return fold(e.key) == key })
}

// get returns the value of a key, or nil.
func (n *node) get(key string) *node {
	if i := n.index(key); i >= 0 {
		return n.entries[i].value
	}
	return nil
}

// without returns a mapping less some of its keys.
func (n *node) without(keys ...string) *node {
	rest := *n
	rest.entries = slices.DeleteFunc(slices.Clone(n.entries), func(e entry) bool { return slices.Contains(keys, fold(e.key)) })
	return &rest
}

// locate follows a path such as "modes.1.crop" as far as it leads.
func (n *node) locate(path string) Position {
	// A key can hold dots itself, as a control's name may.
	for _, e := range n.entries {
		if fold(path) == fold(e.key) {
			return e.Position
		}
		if rest, ok := strings.CutPrefix(fold(path), fold(e.key)+"."); ok {
			return e.value.locate(rest)
		}
	}
	first, rest, _ := strings.Cut(path, ".")
	if i, err := strconv.Atoi(first); err == nil && i >= 0 && i < len(n.items) {
		return n.items[i].locate(rest)
	}
	return n.Position
}

// over lays n over base: mappings merge key by key, anything else replaces.
func (n *node) over(base *node) *node {
	if n.kind != mapping || base.kind != mapping {
		return n
	}
	merged := *n
	merged.entries = slices.Clone(base.entries)
	for _, e := range n.entries {
		if i := base.index(e.key); i >= 0 {
			e.value = e.value.over(base.entries[i].value)
			merged.entries[i] = e
		} else {
			merged.entries = append(merged.entries, e)
		}
	}
	return &merged
}

type treeBuilder struct {
	file    string
	anchors map[string]*node
}

func parseTree(file, text string) (root *node, err error) {
	t := &treeBuilder{file: file, anchors: map[string]*node{}}
	start := Position{File: file, Line: 1, Column: 1}
	defer func() {
		// The YAML library is known to panic on some malformed input.
		if cause := recover(); cause != nil {
			root, err = nil, start.errorf("not valid YAML: %v", cause)
		}
	}()
	tokens := lexer.Tokenize(text)
	if err := t.checkNesting(tokens); err != nil {
		return nil, err
	}
	parsed, err := parser.Parse(tokens, 0)
	if syntax := yaml.Error(nil); errors.As(err, &syntax) && syntax.GetToken() != nil {
		return nil, t.at(syntax.GetToken()).errorf("not valid YAML: %s", syntax.GetMessage())
	} else if err != nil {
		return nil, start.errorf("not valid YAML: %v", err)
	}
	for _, doc := range parsed.Docs {
		if doc.Body == nil || doc.Body.Type() == ast.DirectiveType {
			continue
		}
		if root != nil {
			return nil, t.at(doc.Body.GetToken()).errorf("a file holds one YAML document")
		}
		if root, err = t.build(doc.Body); err != nil {
			return nil, err
		}
	}
	if root == nil || root.kind != mapping {
		return nil, start.errorf("this is no profile: one starts with \"version: %d\" and lists \"entities:\"", Version)
	}
	return root, nil
}

func (t *treeBuilder) at(tk *token.Token) Position {
	return Position{File: t.file, Line: tk.Position.Line, Column: tk.Position.Column}
}

// checkNesting refuses deep nesting before the parser, whose time and memory
// grow with the square of the depth, sees it.
func (t *treeBuilder) checkNesting(tokens token.Tokens) error {
	brackets := 0
	var indents []int
	for _, tk := range tokens {
		switch tk.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets = max(0, brackets-1)
		case token.SequenceEntryType, token.MappingKeyType, token.MappingValueType:
			column := tk.Position.Column
			if tk.Type == token.MappingValueType && tk.Prev != nil {
				column = tk.Prev.Position.Column
			}
			if brackets == 0 {
				outer, _ := slices.BinarySearch(indents, column)
				indents = append(indents[:outer], column)
			}
		}
		if brackets+len(indents) > maxDepth {
			return t.at(tk).errorf("nested deeper than the limit of %d levels", maxDepth)
		}
	}
	return nil
}

func (t *treeBuilder) build(source ast.Node) (*node, error) {
	n := &node{Position: t.at(source.GetToken()), size: 1}
	switch source := source.(type) {
	case *ast.NullNode:
	case *ast.AnchorNode:
		value, err := t.build(source.Value)
		t.anchors[source.Name.GetToken().Value] = value
		return value, err
	case *ast.AliasNode:
		name := source.Value.GetToken().Value
		if t.anchors[name] == nil {
			return nil, n.errorf("no anchor &%s stands before this alias", name)
		}
		return t.anchors[name], nil
	case *ast.TagNode:
		return t.build(source.Value)
	case *ast.LiteralNode:
		n.kind, n.text = scalar, source.Value.Value
	case *ast.SequenceNode:
		n.kind = sequence
		for _, value := range source.Values {
			item, err := t.child(n, value)
			if err != nil {
				return nil, err
			}
			n.items = append(n.items, item)
		}
	case *ast.MappingNode:
		return n, t.buildMapping(n, source.Values)
	case *ast.MappingValueNode:
		return n, t.buildMapping(n, []*ast.MappingValueNode{source})
	case ast.ScalarNode:
		n.kind, n.text = scalar, source.GetToken().Value
	default:
		return nil, n.errorf("profiles do not use this YAML feature")
	}
	return n, nil
}

func (t *treeBuilder) child(parent *node, source ast.Node) (*node, error) {
	n, err := t.build(source)
	if err != nil {
		return nil, err
	}
	parent.size, parent.depth = parent.size+n.size, max(parent.depth, n.depth+1)
	if parent.size > maxValues || parent.depth > maxDepth {
		return nil, parent.errorf("with its aliases written out, this is above the limit of %d values or %d levels", maxValues, maxDepth)
	}
	return n, nil
}

func (t *treeBuilder) buildMapping(n *node, pairs []*ast.MappingValueNode) error {
	n.kind = mapping
	var inherited []entry
	seen := map[string]bool{}
	for i, pair := range pairs {
		at := t.at(pair.Key.GetToken())
		if i == 0 {
			n.Position = at
		}
		value, err := t.child(n, pair.Value)
		if err != nil {
			return err
		}
		if pair.Key.IsMergeKey() {
			for _, base := range append([]*node{value}, value.items...) {
				if base.kind == scalar {
					return at.errorf("<< merges only keys and values")
				}
				inherited = append(inherited, base.entries...)
			}
			continue
		}
		key, err := t.build(pair.Key)
		if err != nil {
			return err
		}
		if seen[fold(key.text)] {
			return at.errorf("%q is given twice", key.text)
		}
		seen[fold(key.text)] = true
		n.entries = append(n.entries, entry{Position: at, key: key.text, value: value})
	}
	for _, e := range inherited {
		if !seen[fold(e.key)] {
			seen[fold(e.key)] = true
			n.entries = append(n.entries, e)
		}
	}
	return nil
}
