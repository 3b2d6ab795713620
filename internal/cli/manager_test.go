package cli

import (
	"io"
	"strings"
	"testing"
)

func TestManagerNamesABadSetting(t *testing.T) {
	for flag, want := range map[string]string{
		"--log-level=loud":                           "must be debug, info, warn or error",
		"--max-searches=0":                           "--max-searches must be at least 1",
		"--max-searches-per-namespace=-1":            "--max-searches-per-namespace must be at least 0",
		"--start-deadline=0s":                        "--start-deadline must be above 0",
		`--solver-defaults={"image":"mine"}`:         `unknown field "image"`,
		`--solver-defaults={"affinity":{"node":{}}}`: `unknown field "affinity.node"`,
		`--solver-defaults={"labels":{"a":1}}`:       "labels",
		`--solver-defaults={"queueName":"a b"}`:      `queueName: Invalid value: "a b"`,
	} {
		command := newManagerCommand()
		command.SetArgs([]string{flag})
		command.SetOut(io.Discard)
		command.SetErr(io.Discard)
		if err := command.Execute(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", flag, err, want)
		}
	}
}
