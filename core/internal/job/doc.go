// Package job holds what every job needs whatever it computes: coded errors,
// messages for the user, progress, and a pipeline of workers.
package job
