package main

import (
	"bufio"
	"bytes"
	"fmt"
	"net"
	"net/http"
	"time"
)

const callTimeout = 5 * time.Minute

// connection speaks HTTP/1.1 on one socket, from one goroutine. An http.Client would
// take as much of the machine as the fastest servers do, and hide how they differ.
type connection struct {
	net.Conn
	replies *bufio.Reader
	token   string
	request []byte
	body    bytes.Buffer
}

func dial(address, token string) (*connection, error) {
	conn, err := net.Dial("tcp", address) //nolint:noctx // loopback
	if err != nil {
		return nil, err
	}
	return &connection{Conn: conn, replies: bufio.NewReader(conn), token: token}, nil
}

// send returns a reply whose body must be read, or the connection closed.
func (c *connection) send(method, path string, body []byte) (*http.Response, error) {
	c.request = fmt.Appendf(c.request[:0],
		"%s %s HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer %s\r\nContent-Type: application/json\r\nContent-Length: %d\r\n\r\n%s",
		method, path, c.token, len(body), body)
	if err := c.SetDeadline(time.Now().Add(callTimeout)); err != nil {
		return nil, err
	}
	if _, err := c.Write(c.request); err != nil {
		return nil, err
	}
	return http.ReadResponse(c.replies, nil)
}

// call returns the body of a 2xx reply, which is valid until the next call.
func (c *connection) call(method, path string, body []byte) ([]byte, error) {
	reply, err := c.send(method, path, body)
	if err != nil {
		return nil, err
	}
	defer reply.Body.Close()
	c.body.Reset()
	if _, err := c.body.ReadFrom(reply.Body); err != nil {
		return nil, err
	}
	if reply.StatusCode >= http.StatusMultipleChoices {
		return nil, fmt.Errorf("%s %s gave %s: %s", method, path, reply.Status, &c.body)
	}
	return c.body.Bytes(), nil
}

func (c *connection) ready() error {
	_, err := c.call(http.MethodGet, "/healthz", nil)
	return err
}

// allowed reads the answer to one check, as Remit and OpenFGA both give it.
func allowed(reply []byte, err error) ([]bool, error) {
	return []bool{bytes.Contains(reply, []byte(`"allowed":true`))}, err
}
