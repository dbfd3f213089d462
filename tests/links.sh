#!/bin/sh
# Usage: links.sh FOLDER
# Fails unless every link in the folder's README.md and docs/*.md leads to a file.
set -eu
status=0
for page in "$1/README.md" "$1"/docs/*.md; do
    [ -s "$page" ] || { echo "$page is missing" >&2 && exit 1; }
    for target in $(grep -o ']([^)#:][^)#:]*[)#]' "$page" | tr -d '](#)'); do
        [ -e "$(dirname "$page")/$target" ] || { echo "$page: $target is missing" >&2 && status=1; }
    done
done
exit $status
