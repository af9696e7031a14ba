/* Runs the fuzz target on files, with any compiler. Added line ends vary its choices. */
#include <stdio.h>

#include "base/text_file.h"
#include "fuzz/target.h"

enum { VARIANTS = 20 };

int main(int count, char **paths)
{
    Buffer bytes = {0};
    for (int i = 1; i < count; i++) {
        if (!text_file_read_bytes(paths[i], &bytes)) {
            perror(paths[i]);
            return 1;
        }
        for (int variant = 0; variant < VARIANTS; variant++) {
            const void *data = buffer_text(&bytes);
            LLVMFuzzerTestOneInput(data, bytes.length);
            buffer_add_byte(&bytes, '\n');
        }
    }
    buffer_free(&bytes);
    printf("Replayed %d fuzz seeds\n", count - 1);
    return 0;
}
