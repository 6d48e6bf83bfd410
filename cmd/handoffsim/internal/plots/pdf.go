package plots

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"strconv"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A pdfCanvas stands in for gonum's, whose text is confined to Windows-1252 and so has no Greek.
// It draws straight paths, and text in one font.
type pdfCanvas struct {
	document      *fpdf.Fpdf
	width, height vg.Length
}

// fontKey is as long as it must be for [pdfCanvas.WriteTo] to put the font's tagged name in its place.
const fontKey = "liberation-subset"

func newPDF(width, height vg.Length) pdfCanvas {
	size := fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}
	document := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: size})
	document.SetCreationDate(time.Unix(0, 0).UTC())
	document.SetModificationDate(time.Unix(0, 0).UTC())
	document.SetCatalogSort(true)
	document.AddUTF8FontFromBytes(fontKey, "", bytes.Clone(liberationsansregular.TTF))
	document.SetFont(fontKey, "", float64(smallText))
	document.AddPage()
	return pdfCanvas{document, width, height}
}

// operate writes one of PDF's drawing operators. PDF and gonum both have their origin at the bottom left.
func (c pdfCanvas) operate(operator string, operands ...vg.Length) {
	var line []byte
	for _, operand := range operands {
		line = strconv.AppendFloat(line, math.Round(float64(operand)*1e4)/1e4, 'f', -1, 64)
		line = append(line, ' ')
	}
	c.document.RawWriteStr(string(line) + operator)
}

func (c pdfCanvas) Size() (width, height vg.Length) { return c.width, c.height }
func (c pdfCanvas) SetLineWidth(width vg.Length)    { c.operate("w", width) }
func (c pdfCanvas) Translate(by vg.Point)           { c.operate("cm", 1, 0, 0, 1, by.X, by.Y) }
func (c pdfCanvas) Scale(x, y float64)              { c.operate("cm", vg.Length(x), 0, 0, vg.Length(y), 0, 0) }
func (c pdfCanvas) Push()                           { c.operate("q") }
func (c pdfCanvas) Pop()                            { c.operate("Q") }
func (c pdfCanvas) Stroke(path vg.Path)             { c.paint(path, "S") }
func (c pdfCanvas) Fill(path vg.Path)               { c.paint(path, "f") }

func (c pdfCanvas) Rotate(angle float64) {
	sin, cos := vg.Length(math.Sin(angle)), vg.Length(math.Cos(angle))
	c.operate("cm", cos, sin, -sin, cos, 0, 0)
}

func (c pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.operate("[")
	c.operate("]", pattern...)
	c.operate("d", offset)
}

func (c pdfCanvas) SetColor(colour color.Color) {
	plain := color.NRGBAModel.Convert(colour).(color.NRGBA)
	parts := []vg.Length{vg.Length(plain.R) / 255, vg.Length(plain.G) / 255, vg.Length(plain.B) / 255}
	c.operate("RG", parts...)
	c.operate("rg", parts...)
	c.document.SetAlpha(float64(plain.A)/255, "Normal")
}

func (c pdfCanvas) paint(path vg.Path, operator string) {
	for _, step := range path {
		switch step.Type {
		case vg.MoveComp:
			c.operate("m", step.Pos.X, step.Pos.Y)
		case vg.LineComp:
			c.operate("l", step.Pos.X, step.Pos.Y)
		case vg.CloseComp:
			c.operate("h")
		}
	}
	c.operate(operator)
}

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.document.SetFontSize(face.Font.Size.Points())
	c.document.Text(at.X.Points(), (c.height - at.Y).Points(), text)
}

func (c pdfCanvas) DrawImage(box vg.Rectangle, picture image.Image) {
	var encoded bytes.Buffer
	c.document.SetError(png.Encode(&encoded, picture))
	options := fpdf.ImageOptions{ImageType: "png"}
	c.document.RegisterImageOptionsReader("image", options, &encoded)
	top, size := c.height-box.Max.Y, box.Size()
	c.document.ImageOptions("image", box.Min.X.Points(), top.Points(), size.X.Points(), size.Y.Points(), false, options, 0, "")
}

// WriteTo mends two things for which fpdf has no option. Each replacement is as long as what it replaces,
// since a PDF file lists where its objects start.
func (c pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	var content bytes.Buffer
	if err := c.document.Output(&content); err != nil {
		return 0, err
	}
	// pdflatex warns if two pictures on a page have this group, and they look the same without it.
	group := []byte("/Group <</Type /Group /S /Transparency /CS /DeviceRGB>>")
	file := bytes.Replace(content.Bytes(), group, bytes.Repeat([]byte(" "), len(group)), 1)
	// Six capitals before its name mark a font as a subset. They must differ between subsets, or programs take one for another.
	tag := sha256.Sum256(file)
	for i := range tag {
		tag[i] = 'A' + tag[i]%26
	}
	file = bytes.ReplaceAll(file, []byte("/utf8"+fontKey), fmt.Appendf(nil, "/%s+LiberationSans", tag[:6]))
	return bytes.NewReader(file).WriteTo(w)
}
