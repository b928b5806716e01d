package main

// #include "bridge.h"
import "C"

import (
	"cmp"

	"github.com/demshep/demshep/core/points"
	"github.com/demshep/demshep/internal/command"
)

//export goCommand
func goCommand(from *C.demshep_host, arguments **C.char, listener *C.demshep_monitor, out *C.int) C.demshep_status {
	return status(func() error {
		h, err := hostOf(from)
		if err := cmp.Or(err, give("exit_status", out, 1)); err != nil {
			return err
		}
		newHost := func(warn func(string)) points.Host {
			h.warn = warn
			return h
		}
		return h.relays().run(listener, func(c *call) error {
			*out = C.int(command.Run(c.ctx, newHost, textList(arguments)))
			return nil
		})
	})
}
