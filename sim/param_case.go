package sim

import "strings"

// CaseParam is the name of the parameter that holds a setting's Case. It is not among [Params], since it decides nothing.
const CaseParam = "case"

var caseParam = Param{
	Name: CaseParam, Help: "the name of the case", Group: Traffic,
	field: field{
		allowed: "a name that is not empty",
		parse: func(s *Setting, text string) error {
			s.Case = strings.Join(strings.Fields(text), " ")
			return nil
		},
		text:  func(s *Setting) string { return s.Case },
		valid: func(s *Setting) bool { return s.Case != "" },
	},
}
