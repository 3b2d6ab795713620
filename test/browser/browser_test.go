// Package browser opens reports in headless Chromium. With HYPERBARRIER_SCREENSHOTS set to a folder, it saves what it sees.
package browser

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"hyperbarrier.dev/hyperbarrier/internal/cli"
	"hyperbarrier.dev/hyperbarrier/test/need"
)

// markup has HTML wherever a manifest can carry text into the page.
const markup = `apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata: {name: "<img src=x onerror=alert(1)>"}
spec:
  system: {dynamics: ["</code><script>alert(2)</script>"]}
  formula: <b id=mine>bold</b>
---
apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata: {name: tags}
spec:
  system: {dynamics: ["script' = script/2", "b' = b"], initial: 0<script<b<1}
  formula: forall p. G 0 <script[p]<b[p]> 0
`

// seen is what a script finds on the page.
type seen struct {
	Text                             string
	Runs, Slices, Cuts, Empty, Alien int
	Overflows                        bool
}

const survey = `({
	Text: document.body.innerText,
	Runs: document.querySelectorAll('.runs svg').length,
	Slices: document.querySelectorAll('.slices svg').length,
	Cuts: document.querySelectorAll('.edge.cut').length,
	Empty: [...document.querySelectorAll('svg')].filter(svg => svg.getBoundingClientRect().height < 50 || svg.querySelectorAll('path').length < 3).length,
	Alien: document.querySelectorAll('script, img, #mine').length,
	Overflows: document.documentElement.scrollWidth > window.innerWidth,
})`

func newBrowser(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.DisableGPU, chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(2*time.Minute))
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	browser, closeBrowser := chromedp.NewContext(allocator)
	t.Cleanup(func() {
		closeBrowser()
		release()
	})
	if err := chromedp.Do(browser); err != nil {
		need.Missing(t, "a working Chromium or Chrome", fmt.Sprintf("install one, as by apt-get install chromium (%.200q)", err))
	}
	return browser
}

func TestReportsShowTheirPlotsWithNoErrorAndNoRequest(t *testing.T) {
	browser := newBrowser(t)
	const samples = "../../config/samples/"
	for _, c := range []struct {
		name, source       string
		runs, slices, cuts int
		text               string
	}{
		{"room", samples + "room-robustness.yaml", 1, 1, 2, "Search: after (nominal[p] && near[q])"},
		{"vehicle", samples + "vehicle-opacity.yaml", 4, 1, 2, "trace q, the witness"},
		{"violated", samples + "room-robustness-tight.yaml", 1, 0, 0, "step 90, where it fails"},
		{"suite", samples, 15, 3, 6, "5 verifications"},
		{"markup", "-", 2, 0, 0, "<b id=mine>bold</b>"},
	} {
		t.Run(c.name, func(t *testing.T) {
			page := filepath.Join(t.TempDir(), "report.html")
			var out bytes.Buffer
			if code := cli.Run(t.Context(), []string{"report", c.source, "-o", page}, strings.NewReader(markup), &out, &out); (code != 0) != (c.source == "-") {
				t.Fatalf("report gave %d: %s", code, &out)
			}
			for _, width := range []int64{1200, 390} {
				got, complaints := open(browser, t, page, width, fmt.Sprintf("%s-%d.png", c.name, width))
				if !strings.Contains(got.Text, c.text) || strings.Contains(got.Text, "missing") {
					t.Errorf("the text lacks %q, or a picture is missing:\n%s", c.text, got.Text)
				}
				if got.Text = ""; got.Runs < c.runs || got.Slices < c.slices || got.Cuts < c.cuts || got.Empty+got.Alien+len(complaints) > 0 || got.Overflows {
					t.Errorf("at width %d: %+v, with %q", width, got, complaints)
				}
			}
		})
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// open ends with a message and a request of its own, so that it knows when it has heard all of the page's.
func open(browser context.Context, t *testing.T, page string, width int64, screenshot string) (got seen, complaints []string) {
	tab, closeTab := chromedp.NewContext(browser)
	defer closeTab()
	address, messages, requests := "file://"+page, chromedp.Console(tab), chromedp.Events(tab, network.RequestWillBeSent)
	if err := chromedp.Do(tab, chromedp.EmulateViewport(width, 800), chromedp.Navigate(address)); err != nil {
		t.Fatal(err)
	}
	got = must(chromedp.Run(tab, chromedp.Evaluate[seen]("console.log('the end'), "+survey)))
	if folder := os.Getenv("HYPERBARRIER_SCREENSHOTS"); folder != "" {
		if err := os.WriteFile(filepath.Join(folder, screenshot), must(chromedp.Run(tab, chromedp.FullScreenshot(100))), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if err := chromedp.Do(tab, chromedp.Navigate(address+"?again")); err != nil {
		t.Fatal(err)
	}
	for message, err := range messages {
		if must(message, err).Text == "the end" {
			break
		}
		complaints = append(complaints, message.Text)
	}
	for event, err := range requests {
		if url := must(event, err).Request.URL; url == address+"?again" {
			break
		} else if url != address && url != "data:," {
			complaints = append(complaints, "a request for "+url)
		}
	}
	return got, complaints
}
