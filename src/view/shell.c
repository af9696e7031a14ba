#include "view/shell.h"

const View *shell_view(const Shell *shell)
{
    return shell->views[shell->scene.here->view];
}

PRINTF_LIKE(3, 0)
static void set_message(Message *message, Role role, const char *format, va_list arguments)
{
    buffer_truncate(&message->text, 0);
    buffer_vprintf(&message->text, format, arguments);
    message->role = role;
}

void shell_say(Shell *shell, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    set_message(&shell->message, ROLE_TEXT, format, arguments);
    va_end(arguments);
}

void shell_warn(Shell *shell, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    set_message(&shell->message, ROLE_WARNING, format, arguments);
    va_end(arguments);
}

void shell_say_more(Shell *shell, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&shell->message.text, format, arguments);
    va_end(arguments);
}

Progress *shell_begin_work(Shell *shell, const char *title, uint64_t total)
{
    /* What is being typed makes the preview for the text so far useless. */
    return work_begin(&shell->work, title, total,
                      shell->prompt.kind != PROMPT_CLOSED ? INTERRUPT_BY_ANY_KEY
                                                          : INTERRUPT_BY_NEW_KEY);
}

Answer shell_await(Shell *shell, const char *title, const Inquiry *inquiry, const void *question)
{
    shell_begin_work(shell, title, 0);
    return work_await(&shell->work, document_background(shell->document), inquiry, question);
}

Answer shell_await_old(Shell *shell, const char *title, const Inquiry *inquiry,
                       const void *question)
{
    shell_begin_work(shell, title, 0);
    return work_await(&shell->work, document_background(shell->old->document), inquiry, question);
}

bool shell_was_cancelled(Shell *shell)
{
    if (shell->work.progress.cancelled && shell->work.by != INTERRUPT_BY_ANY_KEY)
        shell_warn(shell, "Cancelled");
    return shell->work.progress.cancelled;
}

bool shell_await_verdicts(Shell *shell)
{
    const DocumentState *document = shell->scene.document;
    const RangeQuestion question = document_question(shell->document, TIMES_ALL);
    for (int turn = 0; turn < 2; turn++) {
        if (!(turn == 0 ? document->misses : document->assessing).is_pending)
            continue;
        shell_await(shell, "Checking the rules", turn == 0 ? &DOCUMENT_MISSES : &DOCUMENT_VERDICTS,
                    &question);
        document_update_verdicts(shell->document);
        if (shell_was_cancelled(shell))
            return false;
    }
    return true;
}

const Diagnoses *shell_await_diagnoses(Shell *shell)
{
    const DocumentState *document = shell->scene.document;
    if (document->diagnoses == NULL && document->diagnosing.is_pending) {
        const RangeQuestion question = document_question(shell->document, TIMES_ALL);
        shell_await(shell, "Diagnosing", &DOCUMENT_DIAGNOSES, &question);
        document_update_verdicts(shell->document);
        if (shell_was_cancelled(shell))
            return NULL;
    }
    if (document->diagnoses == NULL)
        shell_warn(shell, document->diagnosing.has_failed
                              ? "Not enough memory for the diagnoses"
                              : "The diagnoses come once the trace has been read");
    return document->diagnoses;
}
