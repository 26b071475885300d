package model

import (
	"embed"
	"strings"
)

//go:embed catalogs/*.yaml
var shippedFiles embed.FS

// Shipped returns the names of the catalogues in the binary, sorted.
func Shipped() []string { return []string{"documents", "grant", "platform", "saas", "workloads"} }

func readShipped(name string) ([]byte, error) {
	return shippedFiles.ReadFile("catalogs/" + strings.ToLower(name) + ".yaml")
}
