package console_test

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
)

func TestGrantAndRevoke(t *testing.T) {
	server := startDemo(t)
	erin := server.User("erin")
	b := signedIn(t, server.User("alice"))
	b.open("access/" + search)
	b.see("tr", "bob", "admin", "organization acme", "inherited")
	b.see("tr", "frank", "developer", "This object", "in 30 days")

	b.click("button", "Grant access")
	b.fill("subject", "erin")
	b.fill("relation", "operatr")
	b.refused("operatr")
	b.click("dialog button", "operator")
	b.set("expires", "2999-01-02T03:04")
	b.submit()
	b.see("tr:has(time[datetime^='2999-01'])", "erin", "operator")
	require.True(t, erin.Can("execute", "agent:indexer"))

	b.click("[aria-label='Revoke operator from erin']")
	b.press(kb.Escape)
	b.count(0, "dialog")
	require.True(t, erin.Can("execute", "agent:indexer"))
	b.press(kb.Enter) // on the button that opened the dialog
	b.submit()
	require.False(t, erin.Can("execute", "agent:indexer"))

	// An inherited role is revoked where it is held.
	b.click("[aria-label='Revoke dev from carol']")
	b.see("dialog", "organization acme")
	b.submit()
	require.False(t, server.User("carol").Can("read", "project:billing"))

	b.click("[aria-label='Revoke owner from alice']")
	b.refused("owner")
}

func TestWhy(t *testing.T) {
	server := startDemo(t)
	b := signedIn(t, server.User("alice"))
	b.open("why/" + billing)
	b.click(".tree .row", "inv-1042")
	b.see("h1", "inv-1042")
	b.fill("user", "grace")
	b.fill("action", "approve")
	b.press(kb.Enter)
	b.see(".denied", "A condition lacks an attribute", "resource.amount")
	b.see(".path .broken", "approve-small-invoice")

	b.click("summary", "context")
	b.fill("context", `{"resource":`)
	b.click("button", "Explain")
	b.see(".state", "The context is not JSON")
	b.fill("context", `{"resource":{"amount":999.99999999999999999}}`) // 1000 as a float
	b.click("button", "Explain")
	b.see(".allowed")
	b.do(chromedp.Reload())
	b.see(".allowed")
	require.Equal(t, []string{"grace", "Invoice Approver", "Invoice Review", "approve-small-invoice", "invoice:approve"},
		evaluate[[]string](b, b.matching(".path strong")+".map((e) => e.textContent)"))

	b.open("why/" + search + "/agent/indexer?user=erin&action=execute&groups=/support")
	b.see(".denied", "No role gives it")
	b.see(".offers li:first-child", "operator", "agent indexer")
	b.click(".offers button")
	b.submit()
	b.see(".allowed .path", "erin", "operator")
	b.fill("action", "read")
	b.press(kb.Enter)
	b.see(".allowed .path", "erin", "/support", "viewer", "project search")

	// An id that looks like an address is not the address.
	server.Admin().Grant("user:dave@example.com", "viewer", "project:billing").OK()
	for relation, verdict := range map[string]string{"operator": ".allowed", "viewer": ".denied"} {
		b.open("access/" + billing)
		b.click("tr:has([aria-label^='Revoke "+relation+" ']) a", "Why?")
		b.fill("action", "execute")
		b.press(kb.Enter)
		b.see(verdict, "dave@example.com")
	}
}

func TestAudit(t *testing.T) {
	server := startDemo(t)
	bob := server.User("bob")
	for i := range 60 {
		bob.Grant(fmt.Sprintf("user-%02d", i), "viewer", "project:search").OK()
	}
	bob.Revoke("frank", "developer", "project:search").OK()
	b := signedIn(t, bob)
	b.open("audit/" + acme + "?actor=bob")
	for _, shown := range []int{25, 50} {
		b.count(shown, ".event")
		b.click(".more button")
	}
	b.count(61, ".event")
	b.count(0, ".more button")
	b.click(".event button")
	b.see(".change del", "frank holds developer on project search until")

	b.fill("actor", "carol")
	b.press(kb.Enter)
	b.count(1, ".event")
	b.see(".event", "refused", "owner")
	b.set("since", "2999-01-01T00:00")
	b.click("button", "Filter")
	b.see(".state", "No events")

	b.open("access/" + search)
	b.count(50, "tbody tr")
	b.click(".more button")
	b.count(60, "tbody tr", "user-")
}

func TestIDsStayText(t *testing.T) {
	const id = `<img src=x onerror=alert(1)>"'&amp; a/b?c#d%2F Zoë 雪`
	server := startDemo(t)
	alice := server.User("alice")
	alice.SetParent("project:"+id, "organization:acme").OK()
	alice.Define("project:"+id, api.Resources, "note", `{"actions":["create","read"]}`).OK()
	alice.Define("project:"+id, api.Roles, "Reader", api.DefinitionBody{Description: id, Allow: []string{"note:read"}}).OK()
	alice.In(id).SetParent("note:"+id, "project:"+id).OK()
	alice.Grant("user:"+id, "admin", "organization:acme").OK()

	b := signedIn(t, server.User(id))
	seeText := func(selector string) {
		t.Helper()
		b.see(selector, id)
		require.Zero(t, evaluate[int](b, `document.querySelectorAll('img:not(.brand img)').length`))
	}
	seeText(".viewer")
	b.click(".tree .row", id)
	seeText("h1")
	b.click(".tabs a", "Roles")
	seeText(".roles td")
	b.click("[aria-label='Edit Reader']")
	seeText("dialog h2")
	b.submit()
	b.click(".tabs a", "Audit")
	b.click(".event button")
	seeText(".change")

	b.click(".tree .row", id, "note")
	b.click("button", "Grant access")
	b.fill("subject", "group:"+id)
	b.fill("relation", id)
	b.refused(id)
	b.fill("relation", "Reader")
	b.submit()
	seeText(".toast")
	b.see("tr", id, "Reader", "This object")

	b.do(chromedp.Reload())
	seeText(".crumbs")
	b.click("td a", "Why?")
	b.fill("action", "read")
	b.press(kb.Enter)
	seeText(".allowed .path")
}
