package algebra

import "github.com/scops/scops/rdf"

// An Expr is a Var, a Constant, a *Call, an *Extension or an *Exists.
// Aggregates are not expressions: a [Group] binds them to hidden variables.
type Expr interface{ isExpr() }

// A Constant is an IRI or a literal.
type Constant struct{ Term rdf.Term }

// A Call applies an operator or a built-in function. The parser has checked
// the number of arguments.
type Call struct {
	Func Func
	Args []Expr
}

// An Extension calls a function that is named by an IRI, such as a cast.
type Extension struct {
	IRI      string
	Args     []Expr
	Distinct bool // only a custom aggregate could accept this
}

// Exists is EXISTS or NOT EXISTS.
type Exists struct {
	Pattern Pattern
	Negated bool
}

func (Var) isExpr()        {}
func (Constant) isExpr()   {}
func (*Call) isExpr()      {}
func (*Extension) isExpr() {}
func (*Exists) isExpr()    {}

// A Func is an operator or a built-in function, named as a query writes it, in
// upper case.
type Func string

// The operators.
const (
	Or             Func = "||" // two or more arguments
	And            Func = "&&" // two or more arguments
	Not            Func = "!"
	Equal          Func = "="
	NotEqual       Func = "!="
	Less           Func = "<"
	Greater        Func = ">"
	LessOrEqual    Func = "<="
	GreaterOrEqual Func = ">="
	In             Func = "IN"     // the first argument among the others, if any
	NotIn          Func = "NOT IN" // likewise
	Add            Func = "+"
	Subtract       Func = "-"
	Multiply       Func = "*"
	Divide         Func = "/"
	UnaryPlus      Func = "unary +"
	UnaryMinus     Func = "unary -"
)

// The built-in functions. URI and isURI are read as IRI and IsIRI.
const (
	Bound        Func = "BOUND" // the argument is a Var
	If           Func = "IF"
	Coalesce     Func = "COALESCE"
	SameTerm     Func = "SAMETERM"
	IsIRI        Func = "ISIRI"
	IsBlank      Func = "ISBLANK"
	IsLiteral    Func = "ISLITERAL"
	IsNumeric    Func = "ISNUMERIC"
	Str          Func = "STR"
	Lang         Func = "LANG"
	Datatype     Func = "DATATYPE"
	IRI          Func = "IRI" // resolves against Prologue.Base
	BNode        Func = "BNODE"
	StrDT        Func = "STRDT"
	StrLang      Func = "STRLANG"
	UUID         Func = "UUID"
	StrUUID      Func = "STRUUID"
	StrLen       Func = "STRLEN"
	SubStr       Func = "SUBSTR"
	UCase        Func = "UCASE"
	LCase        Func = "LCASE"
	StrStarts    Func = "STRSTARTS"
	StrEnds      Func = "STRENDS"
	Contains     Func = "CONTAINS"
	StrBefore    Func = "STRBEFORE"
	StrAfter     Func = "STRAFTER"
	EncodeForURI Func = "ENCODE_FOR_URI"
	Concat       Func = "CONCAT"
	LangMatches  Func = "LANGMATCHES"
	Regex        Func = "REGEX"
	Replace      Func = "REPLACE"
	Abs          Func = "ABS"
	Round        Func = "ROUND"
	Ceil         Func = "CEIL"
	Floor        Func = "FLOOR"
	Rand         Func = "RAND"
	Now          Func = "NOW"
	Year         Func = "YEAR"
	Month        Func = "MONTH"
	Day          Func = "DAY"
	Hours        Func = "HOURS"
	Minutes      Func = "MINUTES"
	Seconds      Func = "SECONDS"
	Timezone     Func = "TIMEZONE"
	TZ           Func = "TZ"
	MD5          Func = "MD5"
	SHA1         Func = "SHA1"
	SHA256       Func = "SHA256"
	SHA384       Func = "SHA384"
	SHA512       Func = "SHA512"
)

// Bucket is the planner's own function, which no query can name. Two values that
// are equal have the same bucket, unless one has none.
const Bucket Func = "bucket"

// A SetFunc is the function of an aggregate.
type SetFunc string

// The set functions.
const (
	Count       SetFunc = "COUNT"
	Sum         SetFunc = "SUM"
	Min         SetFunc = "MIN"
	Max         SetFunc = "MAX"
	Avg         SetFunc = "AVG"
	Sample      SetFunc = "SAMPLE"
	GroupConcat SetFunc = "GROUP_CONCAT"
)

// An Aggregate binds Var to the value of a set function over a group.
type Aggregate struct {
	Var       Var
	Func      SetFunc
	Distinct  bool
	Arg       Expr   // nil for COUNT(*)
	Separator string // of GROUP_CONCAT; a space unless the query gives one
}
