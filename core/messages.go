package core

import (
	"fmt"
	"sync"
)

// messages carries notes and warnings from any goroutine to the one that runs the job.
type messages struct {
	mutex   sync.Mutex
	seen    map[string]bool
	pending []message
}

type message struct {
	text    string
	warning bool
}

func (m *messages) note(format string, args ...any) { m.add(format, false, format, args) }
func (m *messages) warn(format string, args ...any) { m.add(format, true, format, args) }

// warnOnce drops all but the first warning on a topic.
func (m *messages) warnOnce(topic, format string, args ...any) { m.add(topic, true, format, args) }

func (m *messages) add(topic string, warning bool, format string, args []any) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.seen == nil {
		m.seen = map[string]bool{}
	}
	if !m.seen[topic] {
		m.seen[topic] = true
		m.pending = append(m.pending, message{fmt.Sprintf(format, args...), warning})
	}
}

func (m *messages) deliver(to Monitor) {
	m.mutex.Lock()
	pending := m.pending
	m.pending = nil
	m.mutex.Unlock()
	for _, next := range pending {
		if next.warning && to.Warning != nil {
			to.Warning(next.text)
		} else if !next.warning && to.Note != nil {
			to.Note(next.text)
		}
	}
}
