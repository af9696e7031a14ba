#include "query/rules/model_file.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

#include "base/paths.h"
#include "btf/packing.h"
#include "query/rules/model_elements.h"
#include "query/rules/xml_decoding.h"

enum { MOST_MEBIBYTES = 256, MEBIBYTE = 1 << 20 };

#ifdef HAVE_EXPAT
#include <expat.h>
#ifdef HAVE_LIBARCHIVE
#include <archive.h>
#include <archive_entry.h>
#endif

/* Expat keeps a tag or a comment whole, and older ones read it again with each piece. */
enum { PIECE_BYTES = 1 << 16, MOST_MEBIBYTES_WITHOUT_A_TAG = 4 };

/* The bytes of one model: a file's, or those of a member of a zip file. */
typedef struct {
    FILE *stream;
    struct archive *archive; /* NULL for a plain file */
    Buffer unread;
    bool has_ended;
    uint64_t total;
} ModelInput;

/* Adds the next piece to the unread bytes. Returns why it failed, or NULL. */
static const char *read_piece(ModelInput *input, Rules *rules)
{
    char piece[PIECE_BYTES];
    ssize_t length = 0;
#ifdef HAVE_LIBARCHIVE
    if (input->archive != NULL &&
        (length = archive_read_data(input->archive, piece, sizeof piece)) < 0)
        return rules_print(rules, "the zip file is damaged or encrypted (%s)",
                           archive_error_string(input->archive) != NULL
                               ? archive_error_string(input->archive)
                               : "unexpected end");
#endif
    if (input->archive == NULL)
        length = fread(piece, 1, sizeof piece, input->stream);
    if (ferror(input->stream))
        return strerror(errno);
    buffer_add(&input->unread, (Span){piece, length});
    input->has_ended = length == 0;
    input->total += length;
    return input->total > UINT64_C(1) * MOST_MEBIBYTES * MEBIBYTE
               ? rules_print(rules, "it is larger than %d MiB", MOST_MEBIBYTES)
               : NULL;
}

typedef struct {
    XML_Parser parser;
    ModelElements elements;
    XmlDecoding decoding;
    Buffer text;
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

/* This and the next return why they failed, or NULL. */
static const char *parse_unread(XmlReading *reading, ModelInput *input)
{
    Rules *rules = reading->elements.rules;
    Span bytes = buffer_span(&input->unread);
    buffer_truncate(&reading->text, 0);
    const bool is_valid = xml_decoding_convert(&reading->decoding, &bytes, &reading->text) &&
                          (bytes.length == 0 || !input->has_ended);
    if (input->unread.bytes != NULL)
        memmove(input->unread.bytes, bytes.start, bytes.length);
    buffer_truncate(&input->unread, bytes.length);
    reading->bytes_since_tag += reading->text.length;
    if (memory_exhausted())
        return "there is not enough memory for it";
    if (XML_Parse(reading->parser, buffer_text(&reading->text), reading->text.length,
                  input->has_ended && is_valid) != XML_STATUS_OK)
        return reading->refusal != NULL
                   ? reading->refusal
                   : rules_print(rules, "%s; expected an AMALTHEA model in XML",
                                 XML_ErrorString(XML_GetErrorCode(reading->parser)));
    if (!is_valid)
        return "it has bytes that are no text in its encoding";
    return reading->bytes_since_tag > UINT64_C(1) * MOST_MEBIBYTES_WITHOUT_A_TAG * MEBIBYTE
               ? rules_print(rules, "a tag, text or comment is longer than %d MiB",
                             MOST_MEBIBYTES_WITHOUT_A_TAG)
               : NULL;
}

static const char *feed(XmlReading *reading, ModelInput *input)
{
    Rules *rules = reading->elements.rules;
    const Packing *packing = packing_recognise(buffer_span(&input->unread));
    if (packing != NULL)
        return rules_print(rules, "this is a %s file; unpack it first, with %s", packing->name,
                           packing->command);
    if (!xml_decoding_open(&reading->decoding, buffer_span(&input->unread), &reading->text))
        return rules_keep(rules, buffer_span(&reading->text));
    const char *failure = parse_unread(reading, input);
    while (failure == NULL && !input->has_ended && (failure = read_piece(input, rules)) == NULL)
        failure = parse_unread(reading, input);
    return failure;
}

/* The input has its first piece, unless that failed for the given reason. */
static bool read_xml(Model *model, Rules *rules, const char *path, ModelInput *input,
                     const char *failure, Buffer *error)
{
    XmlReading reading = {.parser = XML_ParserCreate("UTF-8"),
                          .elements = {.model = model, .rules = rules, .path = path}};
    if (reading.parser == NULL) {
        buffer_printf(error, "%s: %s", path, strerror(ENOMEM));
        return false;
    }
    XML_SetUserData(reading.parser, &reading);
    XML_SetElementHandler(reading.parser, open_element, close_element);
    XML_SetStartDoctypeDeclHandler(reading.parser, open_document_type);
    failure = failure != NULL ? failure : feed(&reading, input);
    const uint64_t line = XML_GetCurrentLineNumber(reading.parser);
    if (failure != NULL)
        buffer_printf(error, "%s:%" PRIu64 ": %s", path, line, failure);
    XML_ParserFree(reading.parser);
    xml_decoding_close(&reading.decoding);
    buffer_free(&reading.text);
    return failure == NULL;
}

#ifdef HAVE_LIBARCHIVE
/* APP4MC gives the member the zip file's own name. macOS adds a hidden twin of every file. */
static bool is_model(const char *name, Span head)
{
    static const char MARK[] = "/amalthea/";
    return paths_last_part(name)[0] != '.' &&
           (strcasestr(paths_last_part(name), ".amxmi") != NULL ||
            (span_starts_with(head, "<") &&
             memmem(head.start, head.length, MARK, strlen(MARK)) != NULL));
}

/* Reads every model in it, since the one that is left out may hold the requirements. */
static bool read_zip(Model *model, Rules *rules, const char *path, ModelInput *input, Buffer *error)
{
    struct archive *archive = input->archive = archive_read_new();
    struct archive_entry *entry = NULL;
    bool has_any = false;
    bool is_read = true;
    int status =
        archive != NULL ? archive_read_support_format_zip_streamable(archive) : ARCHIVE_FATAL;
    status = status == ARCHIVE_OK ? archive_read_open_FILE(archive, input->stream) : status;
    while (is_read && status >= ARCHIVE_WARN &&
           (status = archive_read_next_header(archive, &entry)) >= ARCHIVE_WARN &&
           status != ARCHIVE_EOF) {
        const char *name =
            archive_entry_pathname(entry) != NULL ? archive_entry_pathname(entry) : "?";
        if (archive_entry_filetype(entry) != AE_IFREG)
            continue;
        buffer_truncate(&input->unread, 0);
        const char *failure = read_piece(input, rules);
        if (failure == NULL && !is_model(name, buffer_span(&input->unread)))
            continue;
        has_any = true;
        is_read = read_xml(model, rules,
                           strcmp(name, paths_last_part(path)) == 0
                               ? path
                               : rules_print(rules, "%s(%s)", path, name),
                           input, failure, error);
    }
    if (is_read && (status != ARCHIVE_EOF || !has_any))
        buffer_printf(error, "%s: the zip file %s", path,
                      status != ARCHIVE_EOF ? "is cut short or damaged"
                                            : "holds no model; expected a member called *.amxmi");
    archive_read_free(archive);
    return is_read && status == ARCHIVE_EOF && has_any;
}
#endif

bool model_file_read(Model *model, Rules *rules, const char *path, FILE *stream, Buffer *error)
{
    ModelInput input = {.stream = stream};
    bool is_read = false;
    if (model->first_path == NULL)
        model->first_path = rules_keep(rules, span_of(path));
#ifdef HAVE_LIBARCHIVE
    /* A zip file begins with "PK", and XML never does. */
    if (ungetc(getc(stream), stream) == 'P')
        is_read = read_zip(model, rules, path, &input, error);
    else
#endif
        is_read = read_xml(model, rules, path, &input, read_piece(&input, rules), error);
    buffer_free(&input.unread);
    return is_read;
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
