package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"handoffsim/cmd/internal/scenario"
	"handoffsim/experiments"
	"handoffsim/mac"
)

const root = "../.."

var (
	update = flag.Bool("update", false, "rewrite the outputs shown in the manual")
	long   = flag.Bool("long", false, "also do the long statistical runs")
)

func manualPages(t *testing.T) []string {
	pages, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	if len(pages) == 0 {
		t.Fatal("there is no manual")
	}
	return append(pages, filepath.Join(root, "README.md"))
}

// savePictures keeps those that the commands of a page have left in dir, if the manual shows them.
func savePictures(t *testing.T, dir string) {
	pictures, _ := filepath.Glob(filepath.Join(dir, "*.svg"))
	figures, _ := filepath.Glob(filepath.Join(dir, "paper-figures", "*.svg"))
	for _, picture := range append(pictures, figures...) {
		name := filepath.Base(picture)
		isShown := func(page string) bool { return strings.Contains(readFile(t, page), "images/"+name) }
		if slices.ContainsFunc(manualPages(t), isShown) {
			writeFile(t, readFile(t, picture), root, "docs", "images", name)
		}
	}
}

func TestManualCommandsRunAndPrintWhatItShows(t *testing.T) {
	if !*update { // other tests read the pages that an update writes
		t.Parallel()
	}
	for _, page := range manualPages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			if strings.HasPrefix(filepath.Base(page), "published-results") && !*long && !*update {
				t.Skip("long statistical runs; give -long")
			}
			dir := t.TempDir()
			text := strings.ReplaceAll(readFile(t, page), "\r\n", "\n")
			copyDir(t, filepath.Join(dir, "docs"), filepath.Join(root, "docs"))
			saveSchemeFiles(t, dir, text)
			fresh := withFreshOutputs(t, dir, text)
			if filepath.Base(page) == "published-results.md" {
				requireREADMERepeats(t, readFile(t, dir, "paper-figures", "results.json"))
			}
			if !*update {
				if fresh != text {
					t.Errorf("the page is out of date; run this test with -update. It would read:\n%s", fresh)
				}
				return
			}
			writeFile(t, fresh, page)
			savePictures(t, dir)
		})
	}
}

func saveSchemeFiles(t *testing.T, dir, page string) {
	blocks := regexp.MustCompile("(?s)```(?:python|toml) title=\"(.*?)\"\n(.*?)```")
	for _, block := range blocks.FindAllStringSubmatch(page, -1) {
		if strings.HasSuffix(block[1], ".py") {
			need(t, "python3")
		}
		writeFile(t, block[2], dir, block[1])
	}
}

// withFreshOutputs runs each sh block of the page, and puts what it prints into the text block after it.
func withFreshOutputs(t *testing.T, dir, page string) string {
	blocks := regexp.MustCompile("(?s)```sh\n(.*?)```\n(\n```text\n.*?```\n)?")
	return blocks.ReplaceAllStringFunc(page, func(block string) string {
		match := blocks.FindStringSubmatch(block)
		var stdout string
		for command := range strings.Lines(strings.ReplaceAll(match[1], "\\\n", "")) {
			stdout, _ = succeed(t, dir, strings.Fields(strings.TrimPrefix(command, "handoffsim"))...)
		}
		if match[2] == "" {
			return block
		}
		return fmt.Sprintf("```sh\n%s```\n\n```text\n%s```\n", match[1], stdout)
	})
}

// anchorsOf returns the names by which a link can point to the headings of a page.
func anchorsOf(page string) (anchors []string) {
	punctuation := regexp.MustCompile(`[^\pL\d _-]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(page, -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(heading[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}

func TestLinksLeadSomewhere(t *testing.T) {
	links := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`)
	for _, page := range manualPages(t) {
		for _, link := range links.FindAllStringSubmatch(readFile(t, page), -1) {
			target := readFile(t, filepath.Dir(page), cmp.Or(link[1], filepath.Base(page)))
			if link[2] != "" && !slices.Contains(anchorsOf(target), link[2]) {
				t.Errorf("%s: %s", page, link[0])
			}
		}
	}
}

func TestTheReferenceNamesEverything(t *testing.T) {
	reference := readFile(t, root, "docs", "command-line.md") + readFile(t, root, "docs", "model.md") +
		readFile(t, root, "docs", "extensions.md")
	names := scenario.ParamNames()
	for _, m := range experiments.Metrics() {
		names = append(names, m.String())
	}
	for _, scheme := range mac.AllSchemes() {
		names = append(names, scheme.Name)
	}
	commands := []string{"reproduce", "run", "sweep", "compare", "timeline", "trace inspect", "merge", "serve"}
	for _, command := range commands {
		help, _ := succeed(t, ".", append(strings.Fields(command), "--help-all")...)
		flags := regexp.MustCompile(`(?m)^ +--([a-z-]+)`).FindAllStringSubmatch(help, -1)
		if len(flags) < 3 {
			t.Fatalf("%s has the help:\n%s", command, help)
		}
		for _, f := range flags {
			names = append(names, f[1])
		}
	}
	for _, name := range names {
		if !regexp.MustCompile("`(--)?" + name + "[` ]").MatchString(reference) {
			t.Errorf("%s is missing", name)
		}
	}
}

func TestTheHowToBuildsAModuleOutsideTheTree(t *testing.T) {
	page, dir := readFile(t, root, "docs", "how-to-own-scheme.md"), t.TempDir()
	block := func(language string) string {
		return regexp.MustCompile("(?s)```" + language + "\r?\n(.*?)```").FindStringSubmatch(page)[1]
	}
	clone, err := filepath.Abs(root)
	if err != nil {
		t.Fatal(err)
	}
	writeFile(t, strings.Replace(block("gomod"), "../handoffsim", fmt.Sprintf("%q", clone), 1), dir, "go.mod")
	writeFile(t, block("go"), dir, "main.go")
	// These checksums and -mod=mod stand in for "go mod tidy", which would need the network.
	writeFile(t, readFile(t, root, "go.sum"), dir, "go.sum")
	args := strings.Fields(regexp.MustCompile(`go run \. (.*)`).FindStringSubmatch(page)[1])
	const tuning = "compare --slots 2000 --schemes random,quietest:patience=1 --vary scheme.patience=0,300 --out tuned"
	for _, c := range [][2]string{
		{strings.Join(args, " "), " after a warm-up of 1000: quietest."},
		{"run --slots 2000 --scheme Quietest:patience=3 --out one", "scheme quietest:patience=3"},
		{"merge one", "scheme quietest:patience=3"},
		{tuning, "scheme.patience"},
		{"merge tuned", "scheme.patience"},
		{"run --scheme quietest:haste=3", `no option "haste"; it has patience`},
		{"run --scheme quietest:patience=x", `parsing "x"`},
	} {
		command := exec.Command("go", append([]string{"run", "-mod=mod", "."}, strings.Fields(c[0])...)...)
		command.Dir = dir
		command.Env = append(os.Environ(), "GOWORK=off")
		if output, err := command.CombinedOutput(); !strings.Contains(string(output), c[1]) {
			t.Errorf("%s: %v:\n%s", c[0], err, output)
		}
	}
}
