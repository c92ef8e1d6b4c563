package tabular

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// latexText has the characters that are commands, or that the default fonts show as others, and the letters and marks
// that those fonts have under a name. At the start of a row, [ and * would belong to the \\ before them.
var latexText = pairs(`
	\ \textbackslash{}  { \{  } \}  $ \$  & \&  # \#  % \%  _ \_  ~ \textasciitilde{}  ^ \textasciicircum{}
	< \textless{}  > \textgreater{}  | \textbar{}  " \texttt{\char34}  [ {[}  * {*}
	ß \ss{}  æ \ae{}  Æ \AE{}  œ \oe{}  Œ \OE{}  ø \o{}  Ø \O{}  ł \l{}  Ł \L{}  ı \i{}
	– \textendash{}  — \textemdash{}  … \dots{}  ¡ \textexclamdown{}  ¿ \textquestiondown{}
	‘ \textquoteleft{}  ’ \textquoteright{}  “ \textquotedblleft{}  ” \textquotedblright{}
	Α A  Β B  Ε E  Ζ Z  Η H  Ι I  Κ K  Μ M  Ν N  Ο O  Ρ P  Τ T  Χ X
	` + "` \\`{}")

// latexMath has the characters that are set as mathematics.
var latexMath = pairs(`
	α \alpha  β \beta  γ \gamma  δ \delta  ε \varepsilon  ϵ \epsilon  ζ \zeta  η \eta  θ \theta  ϑ \vartheta
	ι \iota  κ \kappa  λ \lambda  μ \mu  µ \mu  ν \nu  ξ \xi  ο o  π \pi  ϖ \varpi  ρ \rho  ϱ \varrho  σ \sigma
	ς \varsigma  τ \tau  υ \upsilon  φ \varphi  ϕ \phi  χ \chi  ψ \psi  ω \omega
	Γ \Gamma  Δ \Delta  Θ \Theta  Λ \Lambda  Ξ \Xi  Π \Pi  Σ \Sigma  Υ \Upsilon  Φ \Phi  Ψ \Psi  Ω \Omega
	− -  ± \pm  ∓ \mp  × \times  ÷ \div  · \cdot  ⋅ \cdot  √ \surd  ∞ \infty  ∂ \partial  ∇ \nabla  ∑ \sum  ∏ \prod
	∫ \int  ≤ \leq  ≥ \geq  ≠ \neq  ≈ \approx  ≃ \simeq  ∼ \sim  ≡ \equiv  ∝ \propto  ≪ \ll  ≫ \gg  ∈ \in  ∉ \notin
	⊂ \subset  ∪ \cup  ∩ \cap  ∅ \emptyset  ∧ \wedge  ∨ \vee  ¬ \neg  ⊕ \oplus  ∀ \forall  ∃ \exists
	→ \rightarrow  ← \leftarrow  ↔ \leftrightarrow  ⇒ \Rightarrow  ↑ \uparrow  ↓ \downarrow  ⟨ \langle  ⟩ \rangle
	ℓ \ell  ℏ \hbar  † \dagger  • \bullet  § \S  ′ '  ″ ''  ° ^\circ  ½ \frac12  ¼ \frac14  ¾ \frac34
	⁰ ^0  ¹ ^1  ² ^2  ³ ^3  ⁴ ^4  ⁵ ^5  ⁶ ^6  ⁷ ^7  ⁸ ^8  ⁹ ^9  ⁺ ^+  ⁻ ^-  ⁿ ^n
	₀ _0  ₁ _1  ₂ _2  ₃ _3  ₄ _4  ₅ _5  ₆ _6  ₇ _7  ₈ _8  ₉ _9  ₊ _+  ₋ _-  ᵢ _i  ₖ _k  ₙ _n`)

// latexAccents has the combining marks.
var latexAccents = pairs("\u0300 \\`  \u0301 \\'  \u0302 \\^  \u0303 \\~  \u0304 \\=  \u0306 \\u  \u0307 \\. " +
	"\u0308 \\\"  \u030a \\r  \u030b \\H  \u030c \\v  \u0323 \\d  \u0326 \\textcommabelow  \u0327 \\c  \u0331 \\b")

// marksBelow are those of the combining marks that go under their letter.
const marksBelow = "\u0323\u0326\u0327\u0331"

// pairs reads a list of characters, each followed by its markup.
func pairs(list string) map[rune]string {
	markup := map[rune]string{}
	words := strings.Fields(list)
	for i := 0; i < len(words); i += 2 {
		markup[[]rune(words[i])[0]] = words[i+1]
	}
	return markup
}

// ligatures are the characters that would merge with a second of their kind, as -- does into a dash.
const ligatures = "-',"

// latexEscaper turns text into ASCII that LaTeX sets as that text.
type latexEscaper struct {
	unknown rune // the first character that had to be written as its code
}

// piece is the markup of one character, and the commands of its accents.
type piece struct {
	letter       string
	above, below []string
}

func (e *latexEscaper) escape(text string) string {
	var pieces []piece
	for _, composed := range norm.NFC.String(text) {
		for _, r := range decomposed(composed) {
			last := len(pieces) - 1
			switch {
			case last >= 0 && strings.ContainsRune(marksBelow, r):
				pieces[last].below = append(pieces[last].below, latexAccents[r])
			case last >= 0 && latexAccents[r] != "":
				pieces[last].above = append(pieces[last].above, latexAccents[r])
			case last >= 0 && pieces[last].letter == string(r) && strings.ContainsRune(ligatures, r):
				pieces = append(pieces, piece{letter: "{}"}, piece{letter: string(r)})
			default:
				pieces = append(pieces, piece{letter: e.character(r)})
			}
		}
	}
	var out strings.Builder
	for _, p := range pieces {
		out.WriteString(p.markup())
	}
	return out.String()
}

// decomposed splits a character into a letter and its accents, if LaTeX has them all.
func decomposed(r rune) string {
	parts := norm.NFD.String(string(r))
	isUnknown := func(part rune) bool {
		return part > unicode.MaxASCII && cmp.Or(latexText[part], latexMath[part], latexAccents[part]) == ""
	}
	if strings.ContainsFunc(parts, isUnknown) {
		return string(r)
	}
	return parts
}

// stackedAccent raises an accent, which is made for a letter of the height 1ex, above one that has an accent already.
const stackedAccent = `{\sbox0{%s}\ooalign{\hidewidth\raise\dimexpr\ht0-1ex\hbox{%s{}}\hidewidth\cr\box0}}`

// markup starts with the first accent above, since TeX can put one only on a bare letter, and else sets it beside.
func (p piece) markup() string {
	text := p.letter
	if text == "i" && p.above != nil {
		text = `\i` // the accent replaces its dot
	}
	for i, accent := range p.above {
		if i == 0 {
			text = accent + "{" + text + "}"
		} else {
			text = fmt.Sprintf(stackedAccent, text, accent)
		}
	}
	for _, accent := range p.below {
		text = accent + "{" + text + "}"
	}
	return text
}

func (e *latexEscaper) character(r rune) string {
	switch {
	case latexText[r] != "":
		return latexText[r]
	case latexMath[r] != "":
		return "$" + latexMath[r] + "$"
	case r <= unicode.MaxASCII:
		return string(r)
	}
	e.unknown = cmp.Or(e.unknown, r)
	return fmt.Sprintf("{[%U]}", r)
}
