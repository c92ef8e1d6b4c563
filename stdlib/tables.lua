-- Printing, writing and reading rows. Go does the work, and these functions give it its options.
local native = ...

-- Long text is printed in pieces of this many bytes, between which Ctrl-C is heard.
local PIECE = 65536

--- Prints a row, or a list of rows, as aligned columns. Columns that end in _err get two digits.
---     csp.print({{k = 4, alpha = 49 / 12}}, {digits = 4})
---@class csp.print.options
---@field columns? string[] which columns, in which order; by default all
---@field digits? integer significant digits; 7 by default
---@field join_errors? boolean shows each column x with its x_err as one, in the form of csp.format: 9.4636(5)
---@field error_digits? integer the digits of a joined error, 1 or 2; 1 by default
---@field title? string a line to print first
---@param rows table[] the rows to print, or a single row
---@param options? csp.print.options
function csp.print(rows, options)
  options = options or {}
  local text = native.print(rows, options.columns, options.digits, options.join_errors, options.error_digits)
  text = (options.title and "\n" .. options.title .. "\n" or "") .. (next(rows) and text or "(no rows)\n")
  for first = 1, #text, PIECE do
    io.stdout:write(text:sub(first, first + PIECE - 1))
  end
end

--- Writes rows to a file: with every digit, or as a rounded table in LaTeX or Markdown.
--- A name that ends in .gz, .xz or .bz2 is compressed. In CSV, TSV and gnuplot files,
--- text that a spreadsheet would run as a formula, or that looks like a comment, gets an apostrophe before it.
---     csp.write_table("rows.csv", {{k = 4, alpha = 49 / 12}})
---@class csp.write_table.options
---@field columns? string[] which columns, in which order; by default all
---@field format? "csv"|"tsv"|"gnuplot"|"json"|"latex"|"markdown" by default from the ending, or else CSV
---@field join_errors? boolean writes each column x with its x_err as one, in the form of csp.format: 9.4636(5)
---@field error_digits? integer the digits of a joined error, 1 or 2; 1 by default
---@field digits? integer significant digits, in LaTeX and Markdown; 7 by default
---@field headings? table LaTeX or Markdown to put for the names of some columns, unescaped: {k = [[$k$]]}
---@param path string the file to write; one that exists is replaced
---@param rows table[] the rows to write
---@param options? csp.write_table.options
function csp.write_table(path, rows, options)
  options = options or {}
  native.write_table(
    path, rows, options.columns, options.digits, options.join_errors, options.error_digits,
    options.format, options.headings
  )
end

--- Reads a CSV, TSV, gnuplot-style or JSON file of at most 256 MiB as rows. It detects the separator, the decimal mark,
--- the header, title and comment lines, UTF-16 and compression, and stops with the line where the file is ambiguous.
--- Columns without a name are c1, c2, …; an empty cell or NA is nil.
--- Numerical version: 2.
---     csp.write_table("rows.dat", {{k = 4, alpha = 49 / 12}})
---     print(csp.read_table("rows.dat")[1].alpha)
---@class csp.read_table.options
---@field separator? string the one character between cells; " " stands for any run of blanks
---@field decimal? "."|"," the decimal mark
---@field header? boolean whether the first row holds the names
---@field encoding? "utf-8"|"cp1252" the encoding of a file without a byte-order mark
---@field comments? boolean whether a line that starts with #, % or // is a comment; true by default
---@param path string the file to read
---@param options? csp.read_table.options
---@return table[]
function csp.read_table(path, options)
  options = options or {}
  if options.separator and not options.separator:match('^[^"\r\n\128-\255]$') then
    native.fail("csp.read_table: separator must be one ASCII character, and no quote")
  end
  return (native.table_rows(
    native.read_table(path, options.separator, options.decimal, options.header, options.encoding, options.comments)
  ))
end
