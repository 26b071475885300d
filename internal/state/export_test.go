package state

// HoldBareTurn keeps every change waiting until release, and opens no group.
func (j *Journal) HoldBareTurn() (release func()) {
	j.turn <- struct{}{}
	return func() { <-j.turn }
}
