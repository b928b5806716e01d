package crs

import (
	"slices"
	"strconv"
	"strings"
)

// A node is KEYWORD[value, ..., CHILD[...], ...].
type node struct {
	keyword  string
	text     string // the whole node, as written
	values   []string
	children []*node
}

// parse returns nil for text that is not WKT.
func parse(text string) *node {
	type open struct {
		*node
		start int
	}
	var stack []open
	token, quoted := 0, false
	for i := 0; i < len(text); i++ {
		c := text[i]
		if c == '"' {
			quoted = !quoted
		}
		if quoted || !strings.ContainsRune("[](),", rune(c)) {
			continue
		}
		word := strings.TrimSpace(text[token:i])
		if c == '[' || c == '(' {
			stack = append(stack, open{&node{keyword: strings.ToUpper(word)}, token})
			token = i + 1
			continue
		}
		if len(stack) == 0 {
			return nil
		}
		top := stack[len(stack)-1]
		if word != "" {
			top.values = append(top.values, strings.Trim(word, `"`))
		}
		token = i + 1
		if c == ',' {
			continue
		}
		top.text = strings.TrimSpace(text[top.start:token])
		stack = stack[:len(stack)-1]
		if len(stack) == 0 {
			return top.node
		}
		parent := stack[len(stack)-1]
		parent.children = append(parent.children, top.node)
	}
	return nil
}

func (n *node) is(keywords ...string) bool { return n != nil && slices.Contains(keywords, n.keyword) }

func (n *node) child(keywords ...string) *node {
	if n != nil {
		for _, c := range n.children {
			if c.is(keywords...) {
				return c
			}
		}
	}
	return nil
}

// find searches the node and all below it, depth first.
func (n *node) find(keywords ...string) *node {
	if n == nil || n.is(keywords...) {
		return n
	}
	for _, c := range n.children {
		if found := c.find(keywords...); found != nil {
			return found
		}
	}
	return nil
}

func (n *node) name() string { return n.value(0) }

func (n *node) value(i int) string {
	if n == nil || i >= len(n.values) {
		return ""
	}
	return n.values[i]
}

// number returns a value that is a length or a ratio, and so must be above 0.
func (n *node) number(i int, fallback float64) float64 {
	if n != nil && i < len(n.values) {
		if v, err := strconv.ParseFloat(n.values[i], 64); err == nil && v > 0 && v < 1e30 {
			return v
		}
	}
	return fallback
}

// unit returns the unit of a CRS's coordinates, which WKT 2 may state on each axis.
func (n *node) unit() *node {
	keywords := []string{"UNIT", "LENGTHUNIT", "ANGLEUNIT"}
	if u := n.child("AXIS").child(keywords...); u != nil {
		return u
	}
	return n.child(keywords...)
}
