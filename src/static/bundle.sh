#!/bin/sh
# Prints the definitions for bundle.h, from this system's files. Usage: bundle.sh TERMINAL...
set -eu
locale=/usr/lib/locale/C.utf8/LC_CTYPE
[ -r "$locale" ] || {
    echo "$0: there is no $locale (Debian: libc-bin)" >&2
    exit 1
}

# Takes the bytes as hexadecimal digits.
print_file() {
    echo "{\"$1\", (const uint8_t[]){"
    echo "$2" | fold -w 64 | sed 's/../0x&,/g'
    echo "}, $((${#2} / 2))}"
}

echo '#include "static/bundle.h"'
echo 'const BundledFile BUNDLE_TERMINALS[] = {'
for name; do
    entry=$(infocmp -x -0 -q -Q1 "$name")
    print_file "$name" "${entry##*hex:}"
    echo ,
done
echo '{0, 0, 0}};'
echo 'const BundledFile BUNDLE_LOCALE ='
print_file C.utf8/LC_CTYPE "$(od -An -v -tx1 "$locale" | tr -d ' \n')"
echo ';'
