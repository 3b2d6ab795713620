// Package report draws verifications as one HTML page that needs no network and no script.
package report

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"html/template"
	"maps"
	"slices"
	"strings"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/covers"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/explain/reading"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// Case is a verification with its status filled in.
type Case struct {
	*v1alpha1.HyperVerification
	// Proof has passed the checker, or is nil.
	Proof    *proof.Proof
	Searches []Search
}

// Search is one of the searches that a verification started.
type Search struct {
	Title   string
	Spec    *v1alpha1.BarrierSearchSpec
	Outcome v1alpha1.Outcome
	Message string
	Elapsed time.Duration
}

// Time words the search's duration.
func (s Search) Time() string {
	if s.Elapsed == 0 {
		return ""
	}
	return fmt.Sprintf("%.2f s", s.Elapsed.Seconds())
}

//go:embed page.html
var layout string

//go:embed page.css
var style string

// section is all that the page shows of one case.
type section struct {
	Case
	Number int
	// Negated says that the proof is one of the negated formula.
	Negated   bool
	Runs      *runs
	Slices    []slice
	Automaton *diagram
	// Notes say why a picture is missing, or what it rests on.
	Notes []string
}

// Page returns the whole page.
func Page(ctx context.Context, cases []Case, version string) ([]byte, error) {
	var sections []section
	for k, c := range cases {
		s := section{Case: c, Number: k + 1}
		if err := s.draw(ctx); err != nil {
			s.Notes = append(s.Notes, fmt.Sprintf("Some pictures are missing: %v.", err))
		}
		sections = append(sections, s)
	}
	page, err := template.New("page").Parse(layout)
	var text bytes.Buffer
	if err == nil {
		err = page.Execute(&text, struct {
			Style    template.CSS
			Sections []section
			Version  string
		}{template.CSS(style), sections, version})
	}
	return text.Bytes(), cmp.Or(ctx.Err(), err)
}

// scene is what the pictures of one case share.
type scene struct {
	problem  *model.Problem
	scaling  *numeric.Scaling
	argument *proof.Argument
	// cover is nil if the argument has none.
	cover *covers.Layout
}

func (s *section) draw(ctx context.Context) (err error) {
	if s.Status.Verdict == v1alpha1.Invalid {
		return nil
	}
	problem, err := plan.Compile(&s.Spec)
	if err != nil {
		return err
	}
	p := cmp.Or(s.Proof, &proof.Proof{})
	if problem, err = p.Extend(problem); err != nil {
		return err
	}
	at := scene{problem: problem, scaling: numeric.NewScaling(problem)}
	if p.Finite != nil {
		return s.drawFinite(ctx, at, p.Finite)
	}
	at.argument = cmp.Or(p.Holds, p.Negation)
	s.Negated = p.Negation != nil
	if s.Negated {
		at.problem = problem.Negated()
	}
	if at.argument == nil {
		violations, err := automaton.Translate(ctx, automaton.Not(problem.Body))
		if err != nil {
			return err
		}
		at.argument = &proof.Argument{Automaton: violations.WithFreshStart()}
	}
	s.Automaton = at.diagram(s.Searches, s.Negated)
	if p.Counterexample != nil {
		s.Runs, err = at.counterexample(ctx, p.Counterexample, int(s.Status.Counterexample.Step))
		return err
	}
	if at.argument.Cover != nil {
		if at.cover, err = covers.Read(at.problem, at.argument); err != nil {
			return err
		}
	}
	samples, err := at.sample(ctx)
	if err != nil {
		return err
	}
	s.Notes = at.undefinedIn(samples)
	if f := at.argument.Foresight; f != nil && len(f.Prophecies) > 0 {
		s.Notes = append(s.Notes, "The prophecies of the simulated runs are drawn at random. Where one lies, the witness need not meet the formula.")
	}
	if s.Runs, err = at.simulated(samples); err != nil {
		return err
	}
	if at.cover != nil {
		s.Slices, err = at.planes(ctx, samples)
		return err
	}
	s.Slices, err = at.slices(samples)
	return err
}

// drawFinite draws the runs that a finite-state proof fixes. Its automaton is built only as far as the states lead, and is not drawn.
func (s *section) drawFinite(ctx context.Context, at scene, certificate *finite.Certificate) (err error) {
	s.Negated = certificate.Negated
	if len(certificate.Runs) == 0 {
		return nil
	}
	failing := -1
	if c := s.Status.Counterexample; c != nil {
		failing = int(c.Step)
	}
	fixed, runs := evidence.SideBySide(at.problem, certificate)
	if len(fixed.Prefix) == len(at.problem.Prefix) {
		fixed.Atoms = at.problem.Atoms
	}
	at.problem, at.argument = fixed, &proof.Argument{Automaton: &automaton.Automaton{}}
	s.Runs, err = at.counterexample(ctx, runs, failing)
	return err
}

// Verdict is the verdict, or says that there is none yet.
func (s section) Verdict() string { return cmp.Or(string(s.Status.Verdict), "Working") }

// Expected says whether the verdict is the one that the manifest asks for.
func (s section) Expected() bool { return s.Status.Verdict == cmp.Or(s.Spec.Expect, v1alpha1.Verified) }

// Paragraphs splits the message.
func (s section) Paragraphs() []string { return strings.Split(s.Status.Message, "\n") }

// Reading is the manifest as it was understood. One that is invalid has none.
func (s section) Reading() []reading.Part {
	parts, _ := reading.OfVerification(&s.Spec)
	return parts
}

func writtenParts(prefix string, system v1alpha1.System) []reading.Part {
	return []reading.Part{
		{Name: prefix + "Dynamics", Lines: system.Dynamics},
		{Name: prefix + "Definitions", Lines: system.Definitions},
		{Name: prefix + "Sampling", Lines: []string{system.Sampling}},
		{Name: prefix + "Inputs", Lines: []string{system.Inputs}},
		{Name: prefix + "Initial set", Lines: []string{system.Initial}},
		{Name: prefix + "Domain", Lines: []string{system.Domain}},
	}
}

// Model lists the parts of the systems as the manifest writes them.
func (s section) Model() []reading.Part {
	parts := writtenParts("", s.Spec.System)
	for _, name := range slices.Sorted(maps.Keys(s.Spec.Systems)) {
		parts = append(parts, writtenParts(name+": ", s.Spec.Systems[name])...)
	}
	parts = append(parts, reading.Part{Name: "Constants", Lines: s.Spec.Constants})
	for _, name := range slices.Sorted(maps.Keys(s.Spec.Predicates)) {
		parts = append(parts, reading.Part{Name: name, Lines: []string{s.Spec.Predicates[name]}})
	}
	return slices.DeleteFunc(parts, func(part reading.Part) bool { return strings.Join(part.Lines, "") == "" })
}
