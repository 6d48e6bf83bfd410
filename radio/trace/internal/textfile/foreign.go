package textfile

import (
	"bytes"
	"errors"
)

// foreignHeadBytes is how much of a file refuseForeign needs.
const foreignHeadBytes = 512

const excelAdvice = "this is an Excel spreadsheet: choose File > Save As > CSV, " +
	`or in Python, pandas.read_excel("file.xlsx").to_csv("file.csv", index=False)`

// foreignForms are the binary files that people have recordings in, and how to export each.
var foreignForms = []struct {
	magic    string
	contains string // somewhere in the head
	advice   string
}{
	{"MATLAB ", "MAT-file", `this is a MATLAB file: export the matrix M with writematrix(M, "file.csv")`},
	{"\x89HDF", "", `this is an HDF5 file, as MATLAB and h5py write: ` +
		`export the matrix M with writematrix(M, "file.csv") or numpy.save("file.npy", M)`},
	{"SDRFF", "", "this is soapy_power's binary format: record as text, with soapy_power -F rtl_power -O file.csv"},
	{"\xd0\xcf\x11\xe0", "", excelAdvice},
	{"PK\x03\x04", ".xml", excelAdvice},
	{"PK\x03\x04", ".npy", `this is a NumPy archive: save one array of it with ` +
		`numpy.save("file.npy", numpy.load("file.npz")["NAME"])`},
	{"PK\x03\x04", "", "this is a zip archive, or a spreadsheet such as Excel's: " +
		"unpack it, or choose File > Save As > CSV"},
}

func refuseForeign(head []byte) error {
	for _, foreign := range foreignForms {
		if bytes.HasPrefix(head, []byte(foreign.magic)) && bytes.Contains(head, []byte(foreign.contains)) {
			return errors.New(foreign.advice)
		}
	}
	return nil
}
