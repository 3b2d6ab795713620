package cli

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/explain/undefined"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// maxSimulatedRows bounds the memory, since a table is aligned before it is printed.
	maxSimulatedRows = 100_000
	// A table is for reading. CSV has all the digits but those that scaling has rounded.
	tableDigits, csvDigits = 6, 12
)

type simulator struct {
	runs, steps int
	seed        uint64
	name        string
	system      string
	output      *string
}

func newSimulateCommand() *cobra.Command {
	var s simulator
	command := &cobra.Command{
		Use:     "simulate MANIFEST",
		Short:   "Print random runs of a manifest's system",
		Long:    "Print runs from random starts, under random inputs that each last a few steps. They are computed in floating point, and prove nothing.",
		Example: "  hyperbarrier simulate plant.yaml\n  hyperbarrier simulate plant.yaml --runs 20 --steps 200 -o csv > runs.csv",
		Args:    cobra.ExactArgs(1),
		RunE:    s.run,
	}
	command.Flags().IntVar(&s.runs, "runs", 1, "the number of runs")
	command.Flags().IntVar(&s.steps, "steps", 20, "the steps of each run")
	command.Flags().Uint64Var(&s.seed, "seed", 1, "the same seed gives the same runs")
	command.Flags().StringVar(&s.name, "name", "", "which verification, if there are several")
	command.Flags().StringVar(&s.system, "system", "", "which of spec.systems; the default is that of the first trace")
	s.output = outputFlag(command, "table", "csv")
	return command
}

// machine has one trace and no formula, but the scale of the whole manifest.
func (s *simulator) machine(command *cobra.Command, path string) (*simulate.Machine, error) {
	object, err := verificationFor(path, s.name, command.InOrStdin())
	if err != nil {
		return nil, err
	}
	problem, err := compile(object)
	if err != nil {
		return nil, err
	}
	plant, err := s.plant(problem)
	if err != nil {
		return nil, err
	}
	if s.system == "" && len(problem.Plants) > 1 {
		command.PrintErrf("These are runs of the system %s; --system picks another.\n", problem.Plants[plant].Name)
	}
	prefix := []model.Trace{{Plant: problem.Plants[plant].Name}}
	alone := &model.Problem{System: problem.Over(prefix), Prefix: prefix, Body: automaton.Constant(true)}
	if !slices.ContainsFunc(problem.Prefix, func(t model.Trace) bool { return t.Plant == prefix[0].Plant }) {
		problem = alone // the formula's scale is that of other systems
	}
	return simulate.New(command.Context(), alone, numeric.NewScaling(problem))
}

// plant returns the place of the system to run.
func (s *simulator) plant(problem *model.Problem) (int, error) {
	var names []string
	for _, plant := range problem.Plants {
		names = append(names, plant.Name)
	}
	switch k := slices.Index(names, cmp.Or(s.system, problem.Prefix[0].Plant)); {
	case k >= 0:
		return k, nil
	case names[0] == "":
		return 0, errors.New("--system picks one of spec.systems, and the manifest has only spec.system")
	}
	return 0, fmt.Errorf("unknown system %q; the systems are %s", s.system, strings.Join(names, ", "))
}

func (s *simulator) run(command *cobra.Command, args []string) error {
	if min(s.runs, s.steps) < 1 || s.runs > maxSimulatedRows/s.steps {
		return fmt.Errorf("--runs and --steps are at least 1, and their product at most %d", maxSimulatedRows)
	}
	m, err := s.machine(command, args[0])
	if err != nil {
		return err
	}
	system := m.Problem.System
	random := rand.New(rand.NewPCG(s.seed, 1))
	digits := tableDigits
	if *s.output == "csv" {
		digits = csvDigits
	}
	columns := slices.DeleteFunc(slices.Concat(system.StateVars(0), system.InputVars(0)), system.Lacks)
	header := []string{"run", "step"}
	for _, v := range columns {
		header = append(header, system.Name(v))
	}
	var outputs []func(numeric.Point) float64
	for _, output := range system.PlantOf(0).Outputs {
		header = append(header, output.Name)
		outputs = append(outputs, m.Scaling.Output(output))
	}
	rows := [][]string{header}
	domain := m.Scaling.Set(system.PlantOf(0).Domain)
	watch := undefined.NewRuns(m.Problem, m.Scaling)
	var notes []string
	for run := 1; run <= s.runs; run++ {
		points, err := m.Sample(command.Context(), random, s.steps, model.Everything())
		if err != nil {
			return err
		}
		for step, at := range points {
			row := []string{strconv.Itoa(run), strconv.Itoa(step)}
			for _, v := range columns {
				row = append(row, strconv.FormatFloat(m.Scaling.Value(v, at[v]), 'g', digits, 64))
			}
			for _, output := range outputs {
				row = append(row, strconv.FormatFloat(output(at), 'g', digits, 64))
			}
			rows = append(rows, row)
		}
		if note, found := watch.Note(fmt.Sprint("Run ", run), points); found {
			notes = append(notes, note)
		}
		switch left := slices.IndexFunc(points, func(at numeric.Point) bool { return !domain.Contains(at) }); {
		case left >= 0:
			notes = append(notes, fmt.Sprintf("Run %d leaves the domain at step %d.", run, left))
		case len(points) < s.steps && system.PlantOf(0).Restrict:
			notes = append(notes, fmt.Sprintf("Run %d leaves the restricted domain at step %d, so it ends there and is no trace.", run, len(points)))
		case len(points) < s.steps:
			notes = append(notes, fmt.Sprintf("Run %d ends at step %d, where a state has grown out of range.", run, len(points)))
		}
	}
	if err := s.print(command.OutOrStdout(), rows); err != nil {
		return err
	}
	for _, note := range notes {
		command.PrintErrln(note)
	}
	return nil
}

func (s *simulator) print(out io.Writer, rows [][]string) error {
	if *s.output == "csv" {
		return csv.NewWriter(out).WriteAll(rows)
	}
	table := newTable(out)
	for _, row := range rows {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	return table.Flush()
}
