#!/bin/sh
# Usage: manpage.sh PROGRAM
# Writes the man page from the program's own help, so that the two cannot differ.
set -eu
weir=$1
verbatim() {
    echo .nf
    "$weir" help "$@" | sed 's/\\/\\e/g; s/-/\\-/g; s/^/\\\&/'
    echo .fi
}
cat <<END
.TH WEIR 1 "" "$("$weir" --version)"
.SH NAME
weir \\- plan multipath routing and WFQ weights, and predict and simulate class delays
.SH SYNOPSIS
.B weir
.I COMMAND
.RI [ ARGUMENT ]...
.RI [ OPTION ]...
.SH DESCRIPTION
END
verbatim
echo .SH COMMANDS
for command in $("$weir" help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'); do
    echo ".SS $command"
    verbatim "$command"
done
for topic in methods keys columns; do
    echo ".SH $topic" | tr a-z A-Z
    verbatim "$topic"
done
printf '.SH SEE ALSO\n.BR gnuplot (1),\n.BR dot (1)\n'
