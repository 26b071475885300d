// Package clustertest runs Remit's replicas, PostgreSQL and OpenFGA as containers, and
// breaks them under load. Its tests need Docker and the build tag "cluster":
//
//	make test-cluster
//
// They pull the official images of PostgreSQL and OpenFGA. With REMIT_TEST_LOCAL_IMAGES=1
// they pull nothing: OpenFGA is built from this module's dependency, and PostgreSQL from
// the host's Debian packages.
//
// Its tests may import anything.
package clustertest
