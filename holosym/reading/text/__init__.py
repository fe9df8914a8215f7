"""Takes typed or pasted text, and gives SymPy equations. No text is ever run as Python.

1. `layout`, `prose` and `definitions` blank out what is not a formula. Every other character keeps
   its place, so that an error can point at it.
2. `tokens` ends all spellings as plain ones; `marks` and `names` decide what each name is.
3. The grammar is a chain of parsers: `cursor`, `expressions` (arithmetic), `formulas` (sums and
   their kin), and then `statements`, `generating` or `derivatives` for a whole text.

`entry` takes an OEIS entry apart, and `listing` reads a list of terms.
"""
