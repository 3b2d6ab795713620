package cli

import (
	"context"
	"encoding/xml"
	"strings"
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

// writeJUnit counts an unexpected verdict as a failure, and bad input as an error. Without a path it does nothing.
func writeJUnit(ctx context.Context, path string, outcomes []outcome, unreadable error) error {
	if path == "" {
		return nil
	}
	suite, milliseconds := junitSuite{Name: "hyperbarrier"}, int64(0)
	for _, o := range outcomes {
		var text strings.Builder
		printText(screen{Writer: &text}, o)
		c := junitCase{Name: o.Name(), Class: o.Source, Time: float64(o.elapsed.Milliseconds()) / 1000}
		switch fault := (&junitFault{o.word, text.String()}); o.code {
		case 0:
			c.Output = fault.Text
		case exitInvalid:
			c.Error, suite.Errors = fault, suite.Errors+1
		default:
			c.Failure, suite.Failures = fault, suite.Failures+1
		}
		suite.Cases, milliseconds = append(suite.Cases, c), milliseconds+o.elapsed.Milliseconds()
	}
	if unreadable != nil {
		suite.Cases, suite.Errors = append(suite.Cases, junitCase{Name: "reading", Class: "input", Error: &junitFault{"Unreadable", unreadable.Error()}}), suite.Errors+1
	}
	suite.Tests, suite.Time = len(suite.Cases), float64(milliseconds)/1000
	document, err := xml.MarshalIndent(struct {
		XMLName xml.Name `xml:"testsuites"`
		Suite   junitSuite
	}{Suite: suite}, "", "  ")
	if err != nil {
		return err
	}
	return writeWhole(ctx, path, []byte(xml.Header+string(document)+"\n"))
}
