package api_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/server"
)

func Example() {
	url, token, stop := startExampleServer()
	defer stop()
	ctx := context.Background()

	client, err := api.NewClient(url, api.ClientOptions{Token: api.StaticToken(token)})
	if err != nil {
		log.Panic(err)
	}
	project := api.Object{Type: "project", ID: "p1"}
	if _, err := client.Grant(ctx, api.GrantRequest{Subject: "carol", Relation: "viewer", Object: project}); err != nil {
		log.Panic(err)
	}
	fmt.Println(client.Check(ctx, api.CheckRequest{Action: "read", Object: project, OnBehalf: api.OnBehalf{UserID: "carol"}}))

	_, err = client.Grant(ctx, api.GrantRequest{Subject: "carol", Relation: "wizard", Object: project})
	fmt.Println(errors.Is(err, api.CodeUnknownName))
	// Output:
	// true <nil>
	// true
}

func ExampleClient_Objects() {
	url, token, stop := startExampleServer()
	defer stop()
	client := must(api.NewClient(url, api.ClientOptions{Token: api.StaticToken(token)}))

	request := api.ObjectsRequest{Action: "read", Type: "project", OnBehalf: api.OnBehalf{UserID: "bob"}}
	for object, err := range client.Objects(context.Background(), request) {
		if err != nil {
			log.Panic(err)
		}
		fmt.Println(object)
	}
	// Output: project:p1
}

// In this catalogue a viewer reads the documents whose status is "published".
func ExampleClient_SetAttributes() {
	url, token, stop := serve(sharingCatalog)
	defer stop()
	ctx, client := context.Background(), must(api.NewClient(url, api.ClientOptions{Token: api.StaticToken(token)}))

	document := api.Object{Type: "document", ID: "roadmap"}
	must(client.SetParent(ctx, api.SetParentRequest{Object: document, ParentType: "folder", ParentID: "plans"}))
	must(client.Grant(ctx, api.GrantRequest{Anyone: true, Relation: "viewer", Object: document}))
	must(client.SetAttributes(ctx, api.SetAttributesRequest{Object: document, Attributes: api.StoredAttributes{"status": "published"}}))

	for subject, err := range client.Subjects(ctx, api.SubjectsRequest{Action: "read", Object: document}) {
		if err != nil {
			log.Panic(err)
		}
		if subject == api.AnyoneEntry {
			fmt.Println("everybody may read it")
		}
	}
	// Output: everybody may read it
}

func ExampleGate() {
	url, token, stop := startExampleServer()
	defer stop()
	gate := api.Gate{
		Client: must(api.NewClient(url, api.ClientOptions{Token: api.StaticToken(token)})),
		// A real service takes the user from its session.
		User: func(*http.Request) api.User { return api.User{ID: "bob"} },
	}

	page := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "done") })
	mux := http.NewServeMux()
	mux.Handle("GET /projects/{id}", gate.Require(api.OnPath("read", "project", "id"))(page))
	mux.Handle("DELETE /projects/{id}", gate.Require(api.OnPath("delete", "project", "id"))(page))

	for _, method := range []string{http.MethodGet, http.MethodDelete} {
		reply := httptest.NewRecorder()
		mux.ServeHTTP(reply, httptest.NewRequestWithContext(context.Background(), method, "/projects/p1", nil))
		fmt.Println(method, reply.Code)
	}
	// Output:
	// GET 200
	// DELETE 403
}

// startExampleServer stands for "remit serve" and "remit token --admin", with bob as a
// viewer of the project p1.
func startExampleServer() (url, token string, stop func()) {
	url, token, stop = serve(config.DefaultCatalog)
	ctx, admin := context.Background(), must(api.NewClient(url, api.ClientOptions{Token: api.StaticToken(token)}))
	must(admin.Grant(ctx, api.GrantRequest{Subject: "alice", Relation: "owner", Object: acme}))
	must(admin.SetParent(ctx, api.SetParentRequest{Object: p1, ParentType: acme.Type, ParentID: acme.ID}))
	must(admin.Grant(ctx, api.GrantRequest{Subject: "bob", Relation: "viewer", Object: p1}))
	return url, token, stop
}

func serve(catalog string) (url, token string, stop func()) {
	ctx, cfg := context.Background(), config.Default()
	cfg.Catalog = catalog
	cfg.DataDir = must(os.MkdirTemp("", "remit-example-"))
	remit := must(server.New(ctx, cfg, server.Options{}))
	server := httptest.NewServer(remit.Handler())
	token = must(must(auth.OpenLocalKey(cfg.DataDir)).Mint(auth.Caller{ID: "root", Admin: true}, time.Hour))
	return server.URL, token, func() {
		server.Close()
		_, _ = remit.Close(), os.RemoveAll(cfg.DataDir)
	}
}
