package model

import (
	"fmt"
	"strings"
)

// foreignFunctions says how to write the functions that other languages have.
var foreignFunctions = map[string]string{
	"arctan":  "atan(a)",
	"atan2":   "atan(y/x) where x > 0, with an if for the other quadrants",
	"arctan2": "atan(y/x) where x > 0, with an if for the other quadrants",
	"asin":    "2*atan(a/(1 + sqrt(1 - a^2)))",
	"arcsin":  "2*atan(a/(1 + sqrt(1 - a^2)))",
	"acos":    "pi/2 - 2*atan(a/(1 + sqrt(1 - a^2)))",
	"arccos":  "pi/2 - 2*atan(a/(1 + sqrt(1 - a^2)))",
	"cot":     "cos(a)/sin(a)",
	"sec":     "1/cos(a)",
	"sinh":    "(exp(a) - exp(-a))/2",
	"cosh":    "(exp(a) + exp(-a))/2",
	"sigmoid": "1/(1 + exp(-a))",
	"relu":    "max(a, 0)",
	"log10":   "log(a)/log(10)",
	"log2":    "log(a)/log(2)",
	"pow":     "a^n for a whole n, and otherwise exp(b*log(a))",
	"hypot":   "norm([a, b])",
	"sign":    "(if a > 0 then 1 else if a < 0 then -1 else 0)",
	"sgn":     "(if a > 0 then 1 else if a < 0 then -1 else 0)",
	"ceil":    "-floor(-a)",
	"round":   "floor(a + 0.5), which rounds a half upwards",
}

// foreignCallAdvice is for the call of a function that is spelt otherwise here, or made of others.
func foreignCallAdvice(name string) (advice string, found bool) {
	name = strings.ToLower(name)
	if f, isOurs := builtIn[name]; isOurs {
		return "write " + f.usage, true
	}
	spelling, found := foreignFunctions[name]
	return "write " + spelling, found
}

// wordAdvice is for a name that nothing declares, and that mathematics has a use for.
func wordAdvice(name string) string {
	switch f, isFunction := builtIn[name]; {
	case isFunction:
		return fmt.Sprintf("; a function takes its argument in round brackets, as in %s", f.usage)
	case strings.EqualFold(name, "pi"):
		return `; the number is written "pi"`
	case name == "e":
		return "; if it is Euler's number, write exp(a) for e^a"
	}
	return ""
}
