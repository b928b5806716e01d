package crs

import (
	"slices"
	"strconv"
	"strings"
)

// A node is KEYWORD[value, ..., CHILD[...], ...]. A nil node stands for one that is absent, and has all the methods.
type node struct {
	keyword  string
	text     string // the whole node, as written
	values   []string
	children []*node
}

// deepestNesting is far beyond any real CRS, which nests about eight deep.
const deepestNesting = 64

// parse returns nil for text that is not WKT.
func parse(text string) *node {
	type openNode struct {
		*node
		start int // of its keyword in the text
	}
	var stack []openNode
	wordStart, quoted := 0, false
	for i := range len(text) {
		letter := text[i]
		if letter == '"' {
			quoted = !quoted
		}
		if quoted || strings.IndexByte("[](),", letter) < 0 {
			continue
		}
		word := strings.TrimSpace(text[wordStart:i])
		if letter == '[' || letter == '(' {
			if len(stack) == deepestNesting {
				return nil
			}
			stack = append(stack, openNode{node: &node{keyword: strings.ToUpper(word)}, start: wordStart})
			wordStart = i + 1
			continue
		}
		if len(stack) == 0 {
			return nil
		}
		top := stack[len(stack)-1]
		if word != "" {
			top.values = append(top.values, strings.Trim(word, `"`))
		}
		wordStart = i + 1
		if letter == ',' {
			continue
		}
		// A bracket closes the node.
		top.text = strings.TrimSpace(text[top.start:wordStart])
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

// all returns the children that have one of some keywords.
func (n *node) all(keywords ...string) (found []*node) {
	if n == nil {
		return nil
	}
	for _, child := range n.children {
		if child.is(keywords...) {
			found = append(found, child)
		}
	}
	return found
}

// child returns the first child that has one of some keywords.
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

// positive returns a value that is a length or a ratio, and so must be above 0.
func (n *node) positive(i int, fallback float64) float64 {
	const absurd = 1e30 // Below this, products of such values stay finite.
	if value, err := strconv.ParseFloat(n.value(i), 64); err == nil && value > 0 && value < absurd {
		return value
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
