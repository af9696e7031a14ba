#include "view/actions/program.h"

#include "export/index_file.h"
#include "view/saved_state.h"

static bool reload(Shell *shell, Interlude interlude)
{
    const Place place = navigation_destination(shell->navigation);
    Buffer error = {0};
    const bool is_reloaded = document_reload(shell->document, interlude, &error);
    if (is_reloaded) {
        shell->scene.trace = shell->scene.document->trace;
        navigation_await(shell->navigation, place);
        saved_state_notice_reload(shell);
    } else {
        shell_warn(shell, "%s", buffer_text(&error));
    }
    buffer_free(&error);
    return is_reloaded;
}

void program_reload(Shell *shell, UNUSED Invocation call)
{
    if (reload(shell, (Interlude){0}))
        shell_say(shell, "Reloaded");
}

typedef struct {
    const char *path;
    Progress *progress;
    IndexFileResult result;
    bool is_written;
} Indexing;

static void build_index(void *context, const IndexOptions *options)
{
    Indexing *indexing = context;
    indexing->is_written =
        index_file_build(indexing->path, options, &indexing->result, indexing->progress);
}

/* What is open in part, or no longer as the file has it, has to be read again. */
void program_index(Shell *shell, UNUSED Invocation call)
{
    const DocumentState *document = shell->scene.document;
    const Indexer *indexer = document_indexer(shell->document);
    if (document->status.is_live || !document_is_file(document)) {
        shell_warn(shell,
                   "Only a finished file can have an index, not a pipe or one that is followed");
        return;
    }
    if (document->status.has_index_file && document->change == SOURCE_UNCHANGED) {
        shell_say(shell, "It has an index already, and was opened from that");
        return;
    }
    Indexing indexing = {.path = document->path,
                         .progress = work_begin(&shell->work, "Indexing", 0, INTERRUPT_BY_ESCAPE)};
    if (document->has_finished && index_file_can_save(indexer))
        indexing.is_written =
            index_file_save(indexer, document->trace, &indexing.result, indexing.progress);
    else if (!reload(shell, (Interlude){build_index, &indexing}))
        return;
    if (indexing.is_written && indexing.result.lacks_diagnoses)
        buffer_add_string(&indexing.result.message, ", without diagnoses: raise --max-memory");
    if (!shell_was_cancelled(shell))
        (indexing.is_written ? shell_say : shell_warn)(shell, "%s",
                                                       buffer_text(&indexing.result.message));
    buffer_free(&indexing.result.message);
}

void program_request(Shell *shell, Invocation call)
{
    shell->requests |= call.variant;
}
