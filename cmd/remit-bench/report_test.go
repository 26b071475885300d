package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAFigureIsTheMedianWithItsSpread(t *testing.T) {
	assert.Equal(t, "12,300 (9.50–98,800)", series{98_765, 9.5, 12_345}.String())
	assert.Equal(t, "0.63 (0.25–1.00)", series{1, 0.252}.String())
	assert.Empty(t, series{}.String())
}

func TestARatioIsOverTheFastestPeerOfTheSameRun(t *testing.T) {
	assert.Equal(t, series{5, 2}, series{100, 80}.over(series{20, 10}, nil, series{10, 40}))
	assert.Empty(t, series{100, 80}.over(nil))
}
