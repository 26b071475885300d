package console_test

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/remit-authz/remit/internal/testing/remittest"
)

func TestTreeByKeyboardAndInPages(t *testing.T) {
	server := startDemo(t)
	server.Load(func(l *remittest.Loader) {
		project := l.Find("project:search")
		for i := range 60 {
			l.Register(fmt.Sprintf("agent:bot-%02d", i), project)
		}
	})
	b := signedIn(t, server.User("alice"))
	b.see(".tree .row", "organization")
	b.count(0, ".tree [aria-label='project search']")

	b.click(".tree .row", "acme-holdings")
	b.press(kb.ArrowDown + kb.ArrowRight)
	b.see(".tree .row", "search")
	b.press(kb.End + kb.Enter)
	b.see("h1", "search")
	b.count(50, ".tree .row", "bot-")

	b.press(kb.End + kb.Enter)
	b.count(60, ".tree .row", "bot-")
	b.see(":focus[aria-label='agent bot-50']")
	b.count(0, ".tree .row", "Show more")

	b.press(kb.ArrowLeft + kb.ArrowLeft)
	b.see(":focus[aria-label='project search'][aria-expanded=false]")
	b.count(0, ".tree .row", "bot-")

	b.click("[aria-label='Open an object by id']")
	b.set("type", "secret")
	b.fill("id", "bank-login")
	b.submit()
	b.see("tr", "dave@example.com", "operator")
}

func TestAnotherCatalogue(t *testing.T) {
	server := remittest.Start(t, remittest.Catalog("workloads"))
	admin := server.Admin()
	admin.Grant("ann", "owner", "organization:one").OK()
	admin.Grant("ben", "owner", "organization:two").OK()
	b := signedIn(t, admin)
	b.see(".masthead", "workloads")
	b.count(2, ".tree .row")
	b.click(".tabs a", "Matrix")
	b.see(".matrix tr", "organization:transfer-ownership")
	b.click("a", "Audit of all tenants")
	b.count(2, ".event", "Granted owner")
}
