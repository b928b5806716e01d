package option

// maxThreads catches a slip of the keyboard. Each thread has tiles in memory.
const maxThreads = 1024

// runOptions change how a job runs, and never its result.
var runOptions = Table[Settings]{
	{
		Option: Option{
			Name:    "threads",
			Label:   "Threads",
			Kind:    KindInteger,
			Value:   "N",
			Default: "0",
			Help:    "threads that compute; 0 uses every core",
		},
		Set: func(o *Settings, v *Value) { o.threads = v.Integers(1, 1, 0, maxThreads)[0] },
	},
}
