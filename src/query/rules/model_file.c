#include "query/rules/model_file.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

#include "query/rules/model_elements.h"

enum { MOST_MEBIBYTES = 256, MEBIBYTE = 1 << 20 };

#ifdef HAVE_EXPAT
#include <expat.h>

/* Expat keeps a tag or a comment whole, and older ones read it again with each piece. */
enum { PIECE_BYTES = 1 << 16, MOST_MEBIBYTES_WITHOUT_A_TAG = 4 };

typedef struct {
    XML_Parser parser;
    ModelElements elements;
    const char *refusal;
    uint64_t bytes_since_tag;
} XmlReading;

static void refuse(XmlReading *reading, const char *refusal)
{
    if (refusal == NULL || reading->refusal != NULL)
        return;
    reading->refusal = refusal;
    XML_StopParser(reading->parser, XML_FALSE);
}

static void open_element(void *context, const XML_Char *name, const XML_Char **attributes)
{
    XmlReading *reading = context;
    reading->bytes_since_tag = 0;
    refuse(reading, model_elements_open(&reading->elements, name, attributes,
                                        XML_GetCurrentLineNumber(reading->parser)));
}

static void close_element(void *context, UNUSED const XML_Char *name)
{
    XmlReading *reading = context;
    model_elements_close(&reading->elements);
}

/* Only a document type can declare entities or point outside the file. */
static void open_document_type(void *context, UNUSED const XML_Char *name,
                               UNUSED const XML_Char *system_id, UNUSED const XML_Char *public_id,
                               UNUSED int has_subset)
{
    refuse(context, "it has a DOCTYPE; no model needs one, and its entities are never expanded");
}

/* Returns why it failed, or NULL. */
static const char *feed(XmlReading *reading, FILE *stream)
{
    Rules *rules = reading->elements.rules;
    for (uint64_t total = 0; total <= UINT64_C(1) * MOST_MEBIBYTES * MEBIBYTE;) {
        void *piece = XML_GetBuffer(reading->parser, PIECE_BYTES);
        if (piece == NULL || memory_exhausted())
            return "there is not enough memory for it";
        const size_t length = fread(piece, 1, PIECE_BYTES, stream);
        const bool is_last = length < PIECE_BYTES;
        if (ferror(stream))
            return strerror(errno);
        total += length;
        reading->bytes_since_tag += length;
        if (XML_ParseBuffer(reading->parser, length, is_last) != XML_STATUS_OK)
            return reading->refusal != NULL
                       ? reading->refusal
                       : rules_print(rules, "%s; expected an AMALTHEA model in XML",
                                     XML_ErrorString(XML_GetErrorCode(reading->parser)));
        if (is_last)
            return NULL;
        if (reading->bytes_since_tag > UINT64_C(1) * MOST_MEBIBYTES_WITHOUT_A_TAG * MEBIBYTE)
            return rules_print(rules, "a tag, text or comment is longer than %d MiB",
                               MOST_MEBIBYTES_WITHOUT_A_TAG);
    }
    return rules_print(rules, "it is larger than %d MiB", MOST_MEBIBYTES);
}

bool model_file_read(Model *model, Rules *rules, const char *path, FILE *stream, Buffer *error)
{
    /* Windows tools save as UTF-16 and leave the declaration as it was, so the mark decides. */
    const int first_byte = ungetc(getc(stream), stream);
    XmlReading reading = {
        .parser = XML_ParserCreate(first_byte == 0xff || first_byte == 0xfe ? "UTF-16" : NULL),
        .elements = {.model = model, .rules = rules, .path = path}};
    if (reading.parser == NULL) {
        buffer_printf(error, "%s: %s", path, strerror(ENOMEM));
        return false;
    }
    if (model->first_path == NULL)
        model->first_path = rules_keep(rules, span_of(path));
    XML_SetUserData(reading.parser, &reading);
    XML_SetElementHandler(reading.parser, open_element, close_element);
    XML_SetStartDoctypeDeclHandler(reading.parser, open_document_type);
    const char *failure = feed(&reading, stream);
    const uint64_t line = XML_GetCurrentLineNumber(reading.parser);
    if (failure != NULL)
        buffer_printf(error, "%s:%" PRIu64 ": %s", path, line, failure);
    XML_ParserFree(reading.parser);
    return failure == NULL;
}
#else
bool model_file_read(UNUSED Model *model, UNUSED Rules *rules, const char *path,
                     UNUSED FILE *stream, Buffer *error)
{
    buffer_printf(error, "%s: this btftop was built without expat, so it reads no models", path);
    return false;
}
#endif

bool model_file_load(Model *model, Rules *rules, const char *path, Buffer *error)
{
    FILE *stream = fopen(path, "rbe");
    struct stat file;
    if (stream == NULL) {
        buffer_printf(error, "%s: %s", path, strerror(errno));
        return false;
    }
    const bool is_huge =
        fstat(fileno(stream), &file) == 0 && file.st_size > INT64_C(1) * MOST_MEBIBYTES * MEBIBYTE;
    if (is_huge)
        buffer_printf(error,
                      "%s: it is larger than %d MiB; pass only the files with the constraints, the "
                      "events and the mapping",
                      path, MOST_MEBIBYTES);
    const bool is_read = !is_huge && model_file_read(model, rules, path, stream, error);
    fclose(stream);
    return is_read;
}
