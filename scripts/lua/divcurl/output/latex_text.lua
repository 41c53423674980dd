--- Plain text as LaTeX that pdflatex sets with no package, and an upper estimate of its width.
local util = require "divcurl.util"

local latex_text = {}

---@class Glyph one character, with its accents
---@field tex string
---@field width number in ems of Computer Modern, rounded up
---@field math string? what stands between the dollars, if it is set as mathematics

local glyphs = {}

local function define_math(character, formula, width)
  glyphs[character] = { tex = "$" .. formula .. "$", math = formula, width = width }
end

--- Calls `define` for each pair of words.
local function for_pairs(words, define)
  for character, spelling in words:gmatch "(%S+) (%S+)" do define(character, spelling) end
end

local function characters(text)
  return text:gmatch(utf8.charpattern)
end

for code = 32, 126 do
  local character = string.char(code)
  local width = character:find "[ .,:;!'`ijlf%[%]]" and 0.33 or character:find "[()rst%-I]" and 0.4
    or character:find "[%dacegoz/*]" and 0.5 or character:find "[mMW%%]" and 1.03 or character:find "[a-vxy]" and 0.56
    or 0.8
  glyphs[character] = { tex = character, width = width }
end

-- What TeX reads as a command, or sets as another sign, or joins with its neighbour.
for character in characters "#%&_{}" do glyphs[character].tex = "\\" .. character end
for character in characters "[]`" do glyphs[character].tex = "{" .. character .. "}" end
for character in characters "<>|*" do glyphs[character].tex = "$" .. character .. "$" end
for_pairs([[\ \textbackslash{} ~ \textasciitilde{} ^ \textasciicircum{} $ $\$$ " \texttt{\char34}]],
  function(character, tex) glyphs[character].tex = tex end)

for_pairs([[α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta ι iota κ kappa
  λ lambda μ mu µ mu ν nu ξ xi π pi ϖ varpi ρ rho ϱ varrho σ sigma ς varsigma τ tau υ upsilon φ varphi ϕ phi χ chi
  ψ psi ω omega ∂ partial ℓ ell ħ hbar ℏ hbar ‖ | ∥ | ⟨ langle ⟩ rangle ⌊ lfloor ⌋ rfloor ⌈ lceil ⌉ rceil ∫ int
  · cdot ⋅ cdot • bullet ∘ circ ∗ ast † dagger ‡ ddagger § mathsection ¶ mathparagraph £ mathsterling ∀ forall
  ∃ exists ∅ emptyset ¬ neg]], function(character, name) define_math(character, "\\" .. name, 0.7) end)
for_pairs([[Γ Gamma Δ Delta ∆ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega ∇ nabla
  × times ÷ div ± pm ∓ mp ≤ le ≥ ge ≠ ne ≈ approx ≃ simeq ≅ cong ∼ sim ≡ equiv ∝ propto ≪ ll ≫ gg ∈ in ∉ notin
  ⊂ subset ⊆ subseteq ⊃ supset ∪ cup ∩ cap ∧ wedge ∨ vee ⊗ otimes ⊕ oplus ⊥ perp √ surd ∑ sum ∏ prod ∮ oint ∞ infty
  → to ← gets ↔ leftrightarrow ⇒ Rightarrow ⇔ Leftrightarrow ↦ mapsto ↑ uparrow ↓ downarrow … ldots]],
  function(character, name) define_math(character, "\\" .. name, 1.2) end)
for_pairs([[− - ′ ' ″ '' ‴ ''' ° ^\circ ℝ \mathbf{R} ℂ \mathbf{C} ℕ \mathbf{N} ℤ \mathbf{Z} ℚ \mathbf{Q}]],
  function(character, formula) define_math(character, formula, 0.9) end)
for_pairs("½ 1/2 ⅓ 1/3 ⅔ 2/3 ¼ 1/4 ¾ 3/4", function(character, formula) define_math(character, formula, 1.5) end)
define_math("\u{2126}", "\\Omega", 0.8) -- the sign of the ohm

--- Calls `define` for each character of `special`, with the one at its place in `plain`.
local function for_each_letter(special, plain, define)
  local position = 0
  for character in characters(special) do
    position = position + 1
    define(character, plain:sub(position, position))
  end
end

for_each_letter("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ʰⁱʲᵏⁿᵖᵀ", "0123456789+-()hijknpT", function(character, plain)
  define_math(character, "^" .. plain, 0.7)
end)
for_each_letter("₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0123456789+-()aehijklmnoprstuvx", function(character, plain)
  define_math(character, "_" .. plain, 0.8)
end)

-- Characters that look like plain ones, or that Computer Modern has only without their marks.
for_each_letter("ΑΒΕΖΗΙΚΜΝΟΡΤΧο‘’‚‐‑⁄\u{A0}\u{2009}\u{202F}ąęįųĄĘĮŲđðĐÐ", "ABEZHIKMNOPTXo`',--/   aeiuAEIUddDD",
  function(character, plain) glyphs[character] = glyphs[plain] end)
for_pairs([[– {--} — {---} “ {``} ” {''} „ ,, ß {\ss} æ {\ae} Æ {\AE} œ {\oe} Œ {\OE} ø {\o} Ø {\O} ł {\l} Ł {\L}
  ı {\i} þ th Þ Th ¡ {!`} ¿ {?`}]], function(character, tex) glyphs[character] = { tex = tex, width = 1.03 } end)

-- Each accent: its combining character, its commands in text and in mathematics, and the letters that have it.
local ACCENTS = {
  { 0x300, "`", "grave", "àèìòùÀÈÌÒÙ", "aeiouAEIOU" },
  { 0x301, "'", "acute", "áéíóúýćĺńŕśźÁÉÍÓÚÝĆĹŃŔŚŹ", "aeiouyclnrszAEIOUYCLNRSZ" },
  { 0x302, "^", "hat", "âêîôûĉĝĥŝŵŷẑÂÊÎÔÛĈĜĤŜŴŶ", "aeioucghswyzAEIOUCGHSWY" },
  { 0x303, "~", "tilde", "ãẽĩõũñṽỹÃẼĨÕŨÑ", "aeiounvyAEIOUN" },
  { 0x304, "=", "bar", "āēīōūȳĀĒĪŌŪ", "aeiouyAEIOU" },
  { 0x306, "u", "breve", "ăĕğŏŭĂĔĞŎŬ", "aegouAEGOU" },
  { 0x307, ".", "dot", "ċėġṁẋẏżĊĖĠİŻ", "cegmxyzCEGIZ" },
  { 0x308, '"', "ddot", "äëïöüẍÿÄËÏÖÜŸ", "aeiouxyAEIOUY" },
  { 0x30A, "r", "mathring", "åůÅŮ", "auAU" },
  { 0x30B, "H", nil, "őűŐŰ", "ouOU" },
  { 0x30C, "v", "check", "čďěľňřšťžČĎĚĽŇŘŠŤŽ", "cdelnrstzCDELNRSTZ" },
  { 0x327, "c", nil, "çşșţțģķļņÇŞȘŢȚĢĶĻŅ", "cssttgklnCSSTTGKLN" },
  { 0x20D7, nil, "vec", "", "" },
}

--- A letter with an accent; nil if TeX cannot put that accent there.
local function accented(glyph, accent)
  local in_text, in_math, letter = accent[2], accent[3], glyph.tex:match "^%a$"
  if letter and in_text then
    return { tex = ("\\%s{%s}"):format(in_text, letter == "i" and "\\i" or letter), width = math.max(glyph.width, 0.5) }
  end
  local formula = in_math and (letter or glyph.math) and ("\\%s{%s}"):format(in_math, letter or glyph.math)
  return formula and { tex = "$" .. formula .. "$", math = formula, width = glyph.width + 0.3 }
end

local accent_of = {}
for _, accent in ipairs(ACCENTS) do
  accent_of[utf8.char(accent[1])] = accent
  for_each_letter(accent[4], accent[5], function(character, plain)
    glyphs[character] = accented(glyphs[plain], accent)
  end)
end

--- A file that uses this command must define it. A document with fonts for other scripts defines it first.
latex_text.UNKNOWN = [[\divcurlchar]]
latex_text.UNKNOWN_DEFINITION = [[\providecommand\divcurlchar[2]{U+#1}]]

local function unknown(character)
  local code = ("%04X"):format(utf8.codepoint(character))
  return { tex = ("\\protect%s{%s}{%s}"):format(latex_text.UNKNOWN, code, character), width = 1.6 + 0.75 * #code }
end

-- A sheet's texts are measured several times.
local known = setmetatable({}, { __mode = "v" })

---@param text string
---@return Glyph[]
local function glyphs_of(text)
  if known[text] then return known[text] end
  local list = {}
  known[text] = list
  for character in characters(util.one_line(text)) do
    local last = list[#list]
    local combined = last and accent_of[character] and accented(last, accent_of[character])
    local glyph = combined or glyphs[character] or unknown(character)
    if last and glyph.tex == last.tex and glyph.tex:find "^[-']$" then -- two of these would be a ligature
      glyph = { tex = "{}" .. glyph.tex, width = glyph.width }
    elseif character == "*" and last and last.tex:find "^%a$" then -- as in FOSLL*
      glyph = { tex = "{*}", width = glyph.width }
    end
    list[#list + (combined and 0 or 1)] = glyph
  end
  return list
end

---@class Line
---@field tex string
---@field width number
---@field cut boolean whether it ends within a word

local function line_of(list, first, last)
  local parts, width = {}, 0
  for i = first, last do parts[#parts + 1], width = list[i].tex, width + list[i].width end
  return { tex = table.concat(parts), width = width }
end

--- A text in lines no wider than `room`, broken at spaces where it has them, or else after a colon or a
--- slash. There is at least one.
---@param text string
---@param room number in ems
---@return Line[]
function latex_text.lines(text, room)
  local list, lines, first = glyphs_of(text), {}, 1
  repeat
    local last, width, space, sign = first - 1, 0, nil, nil
    while list[last + 1] and (last < first or width + list[last + 1].width <= room) do
      last, width = last + 1, width + list[last + 1].width
      if list[last + 1] and list[last + 1].tex == " " then space = last + 1 end
      if list[last].tex:find "^[:/]$" then sign = last end
    end
    if last == #list then space = nil elseif not space then last = sign or last end
    table.insert(lines, line_of(list, first, space and space - 1 or last))
    lines[#lines].cut = not space and last < #list
    first = (space or last) + 1
  until first > #list
  return lines
end

return latex_text
