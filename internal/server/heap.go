package server

import (
	"os"
	"runtime/debug"
	"sync"
)

// leastHeap is what the collector takes to be live at least. While a server's cache is still small,
// it would else collect several times within one batch.
const leastHeap = 64 << 20

// keepLeastHeap holds that much for good, since Go has no setting for it. Nothing writes to
// these pages, so the system does not back them.
var keepLeastHeap = sync.OnceValue(func() []byte { return make([]byte, leastHeap) })

// PaceCollector lets garbage grow to half of what is live, unless GOGC is set. Most of that is the
// cache, which Go's default would double. It is for a process that does nothing but serve.
func PaceCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(50)
	}
}
