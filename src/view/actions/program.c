#include "view/actions/program.h"

#include "view/saved_state.h"

void program_reload(Shell *shell, UNUSED Invocation call)
{
    const Place place = navigation_destination(shell->navigation);
    Buffer error = {0};
    if (document_reload(shell->document, &error)) {
        shell->scene.trace = shell->scene.document->trace;
        navigation_await(shell->navigation, place);
        saved_state_notice_reload(shell);
        shell_say(shell, "Reloaded");
    } else {
        shell_warn(shell, "%s", buffer_text(&error));
    }
    buffer_free(&error);
}

void program_request(Shell *shell, Invocation call)
{
    shell->requests |= call.variant;
}
