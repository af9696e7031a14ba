#!/bin/sh
# Prints a C array of EmbeddedFile. Usage: embed.sh ARRAY_NAME FILE...
set -eu
array=$1
shift
echo '#include "ui/embedded.h"'
echo "const EmbeddedFile ${array}[] = {"
for file; do
    echo "{\"$(basename "$file" .ini)\", (const char[]){"
    od -An -v -to1 "$file" | sed "s/ *\([0-7]\{3\}\)/'\\\\\1',/g"
    echo '0}},'
done
echo '{0, 0}};'
