package job

import (
	"fmt"
	"sync"
)

// Messages carries notes and warnings from any goroutine to the one that runs the job.
type Messages struct {
	// Running carries word the other way, that the job has been cancelled.
	Running Running

	mutex   sync.Mutex
	seen    map[string]bool
	pending []message
}

type message struct {
	text    string
	warning bool
}

// Note tells of a choice, once for each format.
func (m *Messages) Note(format string, args ...any) { m.add(format, false, format, args) }

// Warn tells of a doubt, once for each format.
func (m *Messages) Warn(format string, args ...any) { m.add(format, true, format, args) }

// NoteOnce drops all but the first note on a topic.
func (m *Messages) NoteOnce(topic, format string, args ...any) { m.add(topic, false, format, args) }

// WarnOnce drops all but the first warning on a topic.
func (m *Messages) WarnOnce(topic, format string, args ...any) { m.add(topic, true, format, args) }

func (m *Messages) add(topic string, warning bool, format string, args []any) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.seen == nil {
		m.seen = map[string]bool{}
	}
	if !m.seen[topic] {
		m.seen[topic] = true
		m.pending = append(m.pending, message{text: fmt.Sprintf(format, args...), warning: warning})
	}
}

// Deliver hands over what has not been heard yet.
func (m *Messages) Deliver(to Monitor) {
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
