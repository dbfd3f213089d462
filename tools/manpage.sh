#!/bin/sh
# Usage: manpage.sh PROGRAM
# Writes the man page from the program's own help, so that the two cannot differ.
set -eu
weir=$1

# Turns a help text into paragraphs that the formatter fills to the terminal's width.
# An indented line that matches $1 is a term and its meaning.
typeset_help() {
    term=$1
    shift
    "$weir" help "$@" | TERM_PATTERN=$term awk '
    function escaped(text,    i, c, out) {
        sub(/^ +/, "", text)
        sub(/ +$/, "", text)
        for (i = 1; i <= length(text); i++) {
            c = substr(text, i, 1)
            out = out (c == "\\" ? "\\e" : c == "-" ? "\\-" : c == "`" ? "\\(ga" : c)
        }
        return "\\&" out
    }
    # Filling would break a command with no backslash, so it is broken here, before an option.
    function example(text,    count, parts, i, line, indent) {
        count = split(text, parts, / -/)
        print ".RS 2\n.nf"
        line = parts[1]
        for (i = 2; i <= count; i++) {
            if (length(line " -" parts[i]) > 62) {
                print indent escaped(line " \\")
                indent = "    "
                line = ""
            }
            line = line " -" parts[i]
        }
        print indent escaped(line) "\n.fi\n.RE"
    }
    /^$/ { print ".PP"; next }
    /^  weir / { example($0); next }
    /^[a-z]+\.[a-zA-Z_.0-9]+ = / { print ".TP\n" escaped($0); next }
    match($0, ENVIRON["TERM_PATTERN"]) {
        print ".TP\n\\fB" escaped(substr($0, 1, RLENGTH)) "\\fR\n" escaped(substr($0, RLENGTH + 1))
        next
    }
    /^[^ ]+$|^[A-Z][a-z ]*(:|$)/ { print escaped($0) "\n.br"; next }
    { print escaped($0) }'
}

cat <<END
.TH WEIR 1 "" "$("$weir" --version)"
.nh
.ad l
.SH NAME
weir \\- plan multipath routing and WFQ weights, and predict and simulate class delays
.SH SYNOPSIS
.B weir
.I COMMAND
.RI [ ARGUMENT ]...
.RI [ OPTION ]...
.SH DESCRIPTION
END
typeset_help '^  [a-z]+ '
echo .SH COMMANDS
for command in $("$weir" help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'); do
    echo ".SS $command"
    typeset_help '^  --[a-z-]+ [^ ]*' "$command"
done
echo .SH METHODS
typeset_help '^  [a-z-]+ +[*]?' methods
echo .SH KEYS
typeset_help '^$' keys
echo .SH COLUMNS
typeset_help '^  [^A-Z ][^ ]* ' columns
printf '.SH SEE ALSO\n.BR gnuplot (1),\n.BR dot (1)\n'
