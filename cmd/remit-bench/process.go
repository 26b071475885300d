package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const startTimeout = time.Minute

// client is one worker's connection to a side.
type client interface {
	ready() error
	// check answers the questions in one call.
	check([]question) ([]bool, error)
	change(grant fact, revoke bool) error
	// list returns so many of the objects, as "type:id", or with a limit of zero all of them.
	list(q question, limit int) ([]string, error)
	Close() error
}

// side is one of the servers that are compared.
type side struct {
	name string
	// stores marks a side that has the data.
	stores bool
	// isNoisy hides what it writes to standard error, unless it fails to start.
	isNoisy bool
	// command returns the program and its arguments, to serve on an address.
	command func(address string) []string
	connect func(address string) (client, error)
}

// process is a running side.
type process struct {
	side
	address string
	cmd     *exec.Cmd
}

// start returns once the side answers. It has then been asked no question.
func (s side) start(ctx context.Context) (*process, error) {
	p := &process{side: s, address: freeAddress()}
	p.cmd = program(ctx, s.command(p.address)...)
	var hidden strings.Builder
	if s.isNoisy {
		p.cmd.Stderr = &hidden
	}
	if err := p.cmd.Start(); err != nil {
		return nil, err
	}
	for began := time.Now(); ; time.Sleep(50 * time.Millisecond) {
		to, err := p.dial()
		if err == nil {
			err = errors.Join(to.ready(), to.Close())
		}
		if err == nil {
			return p, nil
		}
		if time.Since(began) > startTimeout || ctx.Err() != nil {
			p.stop()
			return nil, fmt.Errorf("%s%s did not start: %w", hidden.String(), s.name, err)
		}
	}
}

func (p *process) dial() (client, error) { return p.connect(p.address) }

func (p *process) stop() {
	_ = p.cmd.Process.Kill()
	_ = p.cmd.Wait()
}

var peakResident = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// peakMiB returns the most memory that the process has held. It is 0 except on Linux.
func (p *process) peakMiB() float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	kiB := 0
	if found := peakResident.FindSubmatch(status); found != nil {
		kiB, _ = strconv.Atoi(string(found[1]))
	}
	return float64(kiB) / 1024
}

func program(ctx context.Context, command ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, command[0], command[1:]...) //nolint:gosec // the programs that are compared
	cmd.Stderr = os.Stderr
	return cmd
}

// The ports are below those that the system gives to outgoing connections, so that none is taken
// between the look and the server's start.
const firstPort, ports = 19000, 900

var portsTried int

// freeAddress returns a loopback address, or one on which a server will fail to start.
func freeAddress() (address string) {
	for range ports {
		address = "127.0.0.1:" + strconv.Itoa(firstPort+portsTried%ports)
		portsTried++
		if listener, err := net.Listen("tcp", address); err == nil { //nolint:noctx // loopback
			_ = listener.Close()
			break
		}
	}
	return address
}
