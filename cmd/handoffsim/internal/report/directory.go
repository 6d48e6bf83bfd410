package report

import (
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
	"handoffsim/cmd/handoffsim/internal/plots"
	"handoffsim/cmd/internal/scenario"
	"handoffsim/experiments/table"
)

//go:embed page.html
var pageTemplate string

type page struct {
	Title    string
	Version  string
	Sections []section
}

type section struct {
	Heading        string
	Lead           []string // what a reader should see first
	Text, Warnings []string
	Figures        []*figure
	Tables         []*table.Table
	Code           string
}

type figure struct {
	Name, Caption string
	Image         template.URL
	picture       plots.Picture
	isDifference  bool // it shows each scheme minus the first
	// isUnasked marks a figure that the page adds by itself. Its warnings are dropped, since the user would take them to be about another plot.
	isUnasked bool
}

// writeDirectory writes the numbers, each figure as SVG and PDF, and last the page.
func writeDirectory(dir string, output Output, p page) (warnings []string, err error) {
	atomicfile.Tidy(dir)
	var files errgroup.Group
	for _, format := range []string{"json", "csv"} {
		files.Go(func() error {
			path := filepath.Join(dir, "results."+format)
			return atomicfile.Write(path, func(w io.Writer) error { return output.Write(w, format, Screen{}) })
		})
	}
	files.Go(func() error {
		for _, s := range p.Sections {
			for _, f := range s.Figures {
				more, err := f.write(dir)
				if err != nil {
					return err
				}
				if !f.isUnasked {
					warnings = append(warnings, more...)
				}
			}
		}
		return nil
	})
	if err := files.Wait(); err != nil {
		return nil, err
	}
	p.Version = Version
	return warnings, atomicfile.Write(filepath.Join(dir, "index.html"), func(w io.Writer) error {
		return template.Must(template.New("page").Parse(pageTemplate)).Execute(w, p)
	})
}

func (f *figure) write(dir string) (warnings []string, err error) {
	for _, format := range []string{"svg", "pdf"} {
		content, more, err := f.picture.Render(format)
		if err != nil {
			return nil, err
		}
		warnings = append(warnings, more...)
		if format == "svg" {
			f.Image = svgURL(content)
		}
		if err := atomicfile.WriteBytes(filepath.Join(dir, f.Name+"."+format), content); err != nil {
			return nil, err
		}
	}
	return warnings, nil
}

func svgURL(svg []byte) template.URL {
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg))
}

// Styled returns a picture that is not of a study as the user has fixed it, with the y label at an index.
func Styled(picture plots.Picture, look scenario.Look, index int) plots.Picture {
	look = look.WithoutStudyLabels()
	return picture.With(look.Width, look.XLabel, look.YLabel(index))
}

// Explanation returns the notes that a figure for a paper does not draw, so that the page can offer them for its caption.
func (f *figure) Explanation() string { return f.picture.LeftToCaption() }
