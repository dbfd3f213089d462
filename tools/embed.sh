#!/bin/sh
# Prints a C file that holds the example scenarios. Usage: embed.sh ROOT scenarios/NAME/FILE...
set -eu
root=$1
shift
echo '#include "cli/examples.h"'
n=0
for file; do
    echo "static const unsigned char FILE_$((n += 1))[] = {"
    od -An -v -tu1 "$root/$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
done
echo 'const ExampleFile EXAMPLE_FILES[] = {'
n=0
for file; do
    echo "{\"$(basename "$(dirname "$file")")\", \"$(basename "$file")\", FILE_$((n += 1))},"
done
echo '{NULL, NULL, NULL}};'
