package cli

import (
	"context"
	"encoding/xml"
	"strings"
	"time"
)

type junitSuite struct {
	XMLName  xml.Name    `xml:"testsuite"`
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Time     float64     `xml:"time,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string      `xml:"name,attr"`
	Class   string      `xml:"classname,attr"`
	Time    float64     `xml:"time,attr"`
	Failure *junitFault `xml:"failure"`
	Error   *junitFault `xml:"error"`
	Output  string      `xml:"system-out,omitempty"`
}

type junitFault struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// seconds has three decimals, which is all that some readers of JUnit take.
func seconds(d time.Duration) float64 { return float64(d.Milliseconds()) / 1000 }

// writeJUnit counts an unexpected verdict as a failure, and bad input as an error. Without a path it does nothing.
func writeJUnit(ctx context.Context, path string, outcomes []outcome, unreadable error) error {
	if path == "" {
		return nil
	}
	suite := junitSuite{Name: "hyperbarrier"}
	var total time.Duration
	for _, o := range outcomes {
		var text strings.Builder
		printText(screen{Writer: &text}, o, true)
		c := junitCase{Name: o.Name(), Class: o.Source, Time: seconds(o.elapsed)}
		fault := &junitFault{o.word, text.String()}
		switch o.code {
		case 0:
			c.Output = fault.Text
		case exitInvalid:
			c.Error = fault
			suite.Errors++
		default:
			c.Failure = fault
			suite.Failures++
		}
		suite.Cases = append(suite.Cases, c)
		total += o.elapsed
	}
	if unreadable != nil {
		suite.Cases = append(suite.Cases, junitCase{Name: "reading", Class: "input", Error: &junitFault{"Unreadable", unreadable.Error()}})
		suite.Errors++
	}
	suite.Tests = len(suite.Cases)
	suite.Time = seconds(total)
	document, err := xml.MarshalIndent(struct {
		XMLName xml.Name `xml:"testsuites"`
		Suite   junitSuite
	}{Suite: suite}, "", "  ")
	if err != nil {
		return err
	}
	return writeWhole(ctx, path, []byte(xml.Header+string(document)+"\n"))
}
